/* A socket that echoes 64 datagrams to itself, with recvmmsg and sendmmsg. */
#include "peer.h"
#include <netinet/in.h>
#include <sys/socket.h>

enum { BATCH = 64, SIZE = 64, ROOM = 1500 };
static int server;
static char buffers[BATCH][ROOM];
static struct sockaddr_in names[BATCH];
static struct iovec vectors[BATCH];
static struct mmsghdr headers[BATCH];

static long long echo(void) {
    for (int i = 0; i < BATCH; i++) {
        vectors[i] = (struct iovec) {buffers[i], ROOM};
        headers[i].msg_hdr = (struct msghdr) {&names[i], sizeof names[i], &vectors[i], 1};
    }
    int count = recvmmsg(server, headers, BATCH, MSG_DONTWAIT, NULL);
    long long bytes = 0;
    for (int i = 0; i < count; i++) {
        bytes += vectors[i].iov_len = headers[i].msg_len;
    }
    return sendmmsg(server, headers, count, 0) == count ? bytes : -1;
}

int main(void) {
    struct sockaddr_in address = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
    socklen_t length = sizeof address;
    server = socket(AF_INET, SOCK_DGRAM, 0);
    if (bind(server, (struct sockaddr *) &address, length) || getsockname(server, (struct sockaddr *) &address, &length)) {
        return 1;
    }
    for (int i = 0; i < BATCH; i++) {
        sendto(server, buffers[0], SIZE, 0, (struct sockaddr *) &address, length);
    }
    return peer_run(echo);
}
