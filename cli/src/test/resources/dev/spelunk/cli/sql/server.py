"""A server in trouble, for the manual's questions. It runs in namespaces of its own, and tells its process id when it is set up."""
import mmap, os, resource, socket, subprocess, sys, time


def listener(port, backlog):
    server = socket.socket()
    server.bind(("", port))
    server.listen(backlog)
    return server


def fork(job):
    if os.fork() == 0:
        job()
        os._exit(0)


subprocess.run(["bash", "-euc", """
    ip link set lo up
    sysctl -qw net.ipv6.conf.default.accept_dad=0 net.ipv6.conf.default.router_solicitations=0
    ip link add a0 type veth peer name b0
    ip link add lonely type veth peer name absent
    for link in a0 b0 lonely; do ip link set $link up; done
    ip address add 192.0.2.1/24 dev a0
    ip address add 198.51.100.1 peer 198.51.100.2 dev b0
    ip address add 2001:db8::1/64 dev a0
    ip route add default via 192.0.2.9
    ip route add 203.0.113.0/25 nexthop via 192.0.2.7 nexthop via 192.0.2.8
    ip route add 203.0.113.200 via inet6 2001:db8::9 dev a0
    ip route add blackhole 203.0.113.128/26
    ip route add 10.0.0.0/8 dev a0 table 1000
    mount -t tmpfs -o size=8m,nr_inodes=50 none /mnt
    mount -t tmpfs none /var/log
    cd /var/log
    head -c 1M /dev/zero > a.bin; ln a.bin b.bin; truncate -s 3G vm.img; printf x | dd of=vm.img bs=1 seek=2G conv=notrunc status=none
    ln -s ../nowhere link; install -m 4755 /dev/null suid; install -m 666 /dev/null open; install -m 755 /dev/null script
"""], check=True)

gone = open("/mnt/gone", "wb", buffering=0)
gone.write(bytes(12345))
misnamed = open("/mnt/still (deleted)", "w")
with open("/mnt/mapped", "w+b") as file:
    file.truncate(4096)
    mapping = mmap.mmap(file.fileno(), 0)
os.remove("/mnt/gone")
os.remove("/mnt/mapped")
os.chdir("/mnt")

shared = listener(8080, 5)
fork(lambda: time.sleep(600))
fork(lambda: None)
clients = [socket.create_connection(("127.0.0.1", 8080)) for _ in range(3)]
clients[0].send(b"hello")
pair = socket.socketpair()
pair[0].send(b"unread")
capture = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(3))
capture.bind(("lonely", 3))
raw = socket.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_ICMP)
try:
    capture.send(bytes(60))
except OSError:
    pass  # The link has no carrier, and so drops it.

container = subprocess.Popen(["unshare", "-n", sys.executable, "-c", """
import socket, time
server = socket.socket(); server.bind(("", 9090)); server.listen(7); print(flush=True); time.sleep(600)"""], stdout=subprocess.PIPE, cwd="/")
container.stdout.readline()
with open(sys.argv[1] + "/written", "wb") as file:
    file.write(bytes(1 << 20))
    os.fsync(file.fileno())
resource.setrlimit(resource.RLIMIT_NOFILE, (len(os.listdir("/proc/self/fd")) + 1, 1000))
print(os.getpid(), container.pid, flush=True)
time.sleep(600)
