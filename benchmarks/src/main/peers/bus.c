/* Calls Twice on the bus in $DBUS_SESSION_BUS_ADDRESS. "serve" answers instead, and "both" does so on a second thread. */
#include <errno.h>
#include <error.h>
#include <pthread.h>
#include <string.h>
#include <systemd/sd-bus.h>

#include "peer.h"

static const char *service;
static sd_bus *client;

static int check(int result) {
    if (result < 0)
        error(1, -result, "%s", service);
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

static long long call_hundred(void) {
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

int main(int argc, char **argv) {
    service = argv[1];
    if (argc > 2) {
        sd_bus *server;
        pthread_t thread;
        check(sd_bus_open_user(&server));
        check(sd_bus_add_object_vtable(server, NULL, "/", "bench.Doubler", methods, NULL));
        check(sd_bus_request_name(server, service, 0));
        if (strcmp(argv[2], "serve") == 0) {
            puts("ready");
            fflush(stdout);
            return serve(server) != NULL;
        }
        check(-pthread_create(&thread, NULL, serve, server));
    }
    check(sd_bus_open_user(&client));
    return peer_run(call_hundred);
}
