/* As a library, calls Twice and answers it on a second thread. As a program, answers it on the bus at an address. */
#include <errno.h>
#include <error.h>
#include <pthread.h>
#include <stdio.h>
#include <systemd/sd-bus.h>

static sd_bus *client;

static int check(int result) {
    if (result < 0)
        error(1, -result, "sd-bus");
    return result;
}

static int twice(sd_bus_message *call, void *unused, sd_bus_error *failure) {
    int number;
    check(sd_bus_message_read(call, "i", &number));
    return sd_bus_reply_method_return(call, "i", 2 * number);
}

static const sd_bus_vtable methods[] = {SD_BUS_VTABLE_START(0), SD_BUS_METHOD("Twice", "i", "i", twice, 0), SD_BUS_VTABLE_END};

static void *serve(void *bus) {
    for (int result; (result = sd_bus_process(bus, NULL)) >= 0;)
        if (result == 0)
            sd_bus_wait(bus, UINT64_MAX);
    return NULL;
}

long long call_hundred(const char *service) {
    long long sum = 0;
    for (int i = 0; i < 100; i++) {
        sd_bus_message *reply;
        int result;
        check(sd_bus_call_method(client, service, "/", "bench.Doubler", "Twice", NULL, &reply, "i", i));
        check(sd_bus_message_read(reply, "i", &result));
        sd_bus_message_unref(reply);
        sum += result;
    }
    return sum;
}

static sd_bus *connect_to(const char *address, const char *name) {
    sd_bus *bus;
    check(sd_bus_new(&bus));
    check(sd_bus_set_address(bus, address));
    check(sd_bus_set_bus_client(bus, 1));
    /* Otherwise it would ask the bus about the caller for each call. */
    check(sd_bus_set_trusted(bus, 1));
    check(sd_bus_start(bus));
    if (name) {
        check(sd_bus_add_object_vtable(bus, NULL, "/", "bench.Doubler", methods, NULL));
        check(sd_bus_request_name(bus, name, 0));
    }
    return bus;
}

long long prepare(const char *address) {
    pthread_t thread;
    client = connect_to(address, NULL);
    return check(-pthread_create(&thread, NULL, serve, connect_to(address, "bench.InThread")));
}

int main(int argc, char **argv) {
    sd_bus *bus = connect_to(argv[1], "bench.InC");
    puts("ready");
    fflush(stdout);
    serve(bus);
}
