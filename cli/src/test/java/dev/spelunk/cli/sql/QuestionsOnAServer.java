package dev.spelunk.cli.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.spelunk.cli.Cli;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.MockMachine;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.StallingGroup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** The manual's questions, each against the stock tool, in namespaces where {@code server.py} has made trouble. */
@Inner
class QuestionsOnAServer {
    @TempDir
    static Path folder;

    private static String server;
    private static String container;

    @BeforeAll
    static void makeTrouble() throws IOException {
        String script = new String(
                QuestionsOnAServer.class.getResourceAsStream("server.py").readAllBytes(), UTF_8);
        Process started = Command.of("python3", "-c", script, folder)
                .builder()
                .redirectErrorStream(true)
                .start();
        String line = started.inputReader(UTF_8).readLine();
        assertThat(line).matches("\\d+ \\d+");
        server = line.split(" ", -1)[0];
        container = line.split(" ", -1)[1];
        Files.writeString(folder.resolve("log.json"), """
                {"__REALTIME_TIMESTAMP":"%d000","PRIORITY":"3","_COMM":"sshd","_SYSTEMD_UNIT":"ssh.service","MESSAGE":"Failed password for a from ::1 port 7"}
                """.formatted(System.currentTimeMillis()));
    }

    /** The rows, with spaces between their cells. The command runs in this JVM, and so leaves that out of its tables. */
    private static List<String> sql(String statement) {
        Path answer = folder.resolve("answer");
        try (Fd out = Fd.duplicate(1);
                Fd err = Fd.duplicate(2);
                Fd file = Fd.open(answer, OpenFlag.WRITE, OpenFlag.CREATE, OpenFlag.TRUNCATE)) {
            LibC.dup2(file.number(), 1);
            LibC.dup2(file.number(), 2);
            int status =
                    Cli.runHere("sql", "--file", folder + "/log.json", "-o", "tsv", "--no-header", "--", statement);
            LibC.dup2(out.number(), 1);
            LibC.dup2(err.number(), 2);
            List<String> lines = judge("cat " + answer);
            assertThat(status).as("%s", lines).isZero();
            assertThat(lines).noneMatch(line -> line.startsWith("spelunk:"));
            return lines;
        }
    }

    private static List<String> judge(String script) {
        return Command.shell(script, server, container).succeed().lines().stream()
                .map(line -> line.strip().replaceAll("\\s+", " "))
                .toList();
    }

    private static Consumer<String> as(String script) {
        return statement -> assertThat(sql(statement)).isNotEmpty().containsExactlyInAnyOrderElementsOf(judge(script));
    }

    private static Consumer<String> including(String script) {
        return statement -> assertThat(sql(statement)).containsAll(judge(script + " | grep ."));
    }

    private static double cell(List<String> rows, String start, int column) {
        assertThat(rows).anyMatch(row -> row.startsWith(start));
        return Double.parseDouble(rows.stream()
                .filter(row -> row.startsWith(start))
                .findFirst()
                .orElseThrow()
                .split(" ", -1)[column]);
    }

    private static Map<String, Consumer<String>> judges() {
        Map<String, Consumer<String>> all = new LinkedHashMap<>();
        all.put("What is failing", as("echo ssh.service 1"));
        all.put("Since when", as("date -d @$(grep -oE '[0-9]{10}' " + folder + "/log.json | head -1) '+%F %H:00 1'"));
        all.put("Who is guessing passwords", as("echo ::1 1"));
        all.put(
                "Which disk is full, in bytes or in inodes",
                including("df -B1 --output=target,size,used,avail,itotal,iavail /mnt /var/log | tail -n+2"));
        all.put(
                "What fills this directory",
                including(
                        "cd /var/log; for end in bin img; do echo $end 1 $(du -cB1 *.$end | tail -1 | cut -f1); done"));
        all.put("What takes the page cache", as("fincore -nb -o FILE,RES /var/log/*.{bin,img}"));
        all.put("Where do these links lead", as("find /var/log -type l -printf '%p %l\\n'"));
        all.put(
                "What may anyone write, and what runs as its owner",
                as("find /var/log -type f -perm /4002 -printf '%p %m\\n'"));
        all.put(
                "Who holds a deleted file",
                including(
                        "lsof -nP +L1 -Fpcsn | awk '{v=substr($0,2)} /^p/{p=v} /^c/{c=v} /^s/{s=v} /^n.mnt/{sub(/ .deleted.$/,\"\",v); print p, c, v, s}'"));
        all.put(
                "Who keeps this mount busy",
                as(
                        "lsof -nP -w -Fpfn /mnt | awk '{v=substr($0,2)} /^p/{p=v}"
                                + " /^f/{k=v~/^[0-9]/?\"descriptor\":v==\"cwd\"?v:\"mapping\"} /^n/{if(v!~/still/)sub(/ .deleted.$/,\"\",v); print p, k, v}'"));
        all.put(
                "Who is near the limit of descriptors",
                as("echo $1 python3 $(ls /proc/$1/fd | wc -l) $(prlimit -p $1 -n -o SOFT --noheadings)"));
        all.put("Is the machine short of memory", statement -> {
            List<String> ours = sql(statement);
            List<String> free = judge("free -b");
            assertThat(cell(ours, "", 0)).isEqualTo(cell(free, "Mem:", 1));
            assertThat(cell(ours, "", 1)).isCloseTo(cell(free, "Mem:", 6), withinPercentage(10));
        });
        all.put("Do tasks wait for memory, CPU or I/O", statement -> {
            String totals = "cd /proc/pressure; grep some * | sed 's/:.*=/ /'";
            List<String> before = judge(totals);
            List<String> ours = sql(statement);
            List<String> after = judge(totals);
            for (String resource : List.of("cpu", "memory", "io")) {
                assertThat(cell(ours, resource, 3))
                        .isBetween(cell(before, resource, 1) / 1e6, cell(after, resource, 1) / 1e6);
            }
        });
        all.put("Which unit suffers", QuestionsOnAServer::aUnitSuffers);
        all.put(
                "Who really uses the memory",
                statement -> assertThat(cell(sql(statement), server + " ", 2))
                        .isCloseTo(1024 * cell(judge("cat /proc/$1/smaps_rollup"), "Pss:", 1), withinPercentage(20))
                        .isLessThan(1024 * cell(judge("cat /proc/$1/smaps_rollup"), "Rss:", 1)));
        all.put("Who writes to the disk", including("echo $1 python3 $(awk '/^write_bytes/{print $2}' /proc/$1/io)"));
        all.put("Who leaves zombies behind", as("echo $1 python3 $(ps -o s= --ppid $1 | grep -c Z)"));
        all.put(
                "What are my addresses",
                as(
                        "ip -j address | python3 -c 'import json,sys\n"
                                + "for l in json.load(sys.stdin):\n for a in l[\"addr_info\"]: print(l[\"ifname\"], a[\"local\"], a[\"prefixlen\"])'"));
        all.put(
                "What are my routes",
                as(
                        "for v in -4 -6; do ip -j $v route | python3 -c 'import json,sys\n"
                                + "for r in json.load(sys.stdin):\n for h in r.get(\"nexthops\", [r]):"
                                + " print(r[\"dst\"], h.get(\"gateway\") or h.get(\"via\", {}).get(\"host\", \"\"), h.get(\"dev\", \"\"))'; done"));
        all.put(
                "Which interface drops packets",
                including(
                        "ip -j -s link show lonely | python3 -c 'import json,sys\n"
                                + "s=json.load(sys.stdin)[0][\"stats64\"]; print(\"lonely\", s[\"rx\"][\"dropped\"], s[\"tx\"][\"dropped\"])'"));
        all.put(
                "Who listens on which port",
                statement -> assertThat(sql(statement))
                        .hasSize(2)
                        .containsExactlyInAnyOrderElementsOf(
                                judge("ss -Hltnp | grep -oP 'pid=\\K\\d+' | sed 's/$/ python3 0.0.0.0 8080/'")));
        all.put("Which server does not keep up", as("ss -Hltn | awk '{sub(/.*:/,\"\",$4); print $4, $2, $3}'"));
        all.put(
                "Who captures packets",
                as("ss -Hanp -0 | sed -E 's/.*:(lonely) .*pid=([0-9]+).*/\\2 python3 packet \\1/';"
                        + " ss -Hanp -w | sed -E 's/.*pid=([0-9]+).*/\\1 python3 raw/'"));
        all.put(
                "What listens inside a container",
                as("echo $(stat -Lc %i /proc/$2/ns/net)"
                        + " $(nsenter -t $2 -n ss -Hltnp | sed -E 's/.*0:([0-9]+) .*pid=([0-9]+).*/\\1 \\2/')"));
        all.put("Who is in which group", statement -> {
            judge("echo wheel:x:9:ann,bob > " + folder + "/group; mount --bind " + folder + "/group /etc/group");
            as("getent group | awk -F: '{for (i = split($4, m, \",\"); i > 0; i--) print $1, m[i]}'; umount /etc/group")
                    .accept(statement);
        });
        all.put("Which USB devices are plugged in, and how fast", QuestionsOnAServer::aUsbDeviceIsPluggedIn);
        return all;
    }

    private static void aUsbDeviceIsPluggedIn(String statement) {
        Path recording = folder.resolve("usb.umockdev");
        judge(
                "printf '%s\\n' 'P: /devices/usb1' 'E: '{SUBSYSTEM=usb,DEVTYPE=usb_device,ID_VENDOR=Acme,ID_MODEL=Hub} 'A: speed=480' > "
                        + recording);
        Command udevadm = Command.shell("""
                eval "$(udevadm info -q property -x /sys/devices/usb1)"
                printf '%s\\t%s\\t%s' "$ID_VENDOR" "$ID_MODEL" "$(cat /sys/devices/usb1/speed)"
                """);
        assertThat(MockMachine.recorded(recording, Cli.spelunk("sql", "-o", "tsv", "--no-header", "--", statement))
                        .text())
                .isEqualTo(MockMachine.recorded(recording, udevadm).text())
                .startsWith("Acme");
    }

    /** A machine may have no controller in the unified hierarchy, so made-up files then cover the group's own. */
    private static void aUnitSuffers(String statement) {
        Rig.require(System.getenv("REAL_ROOT").equals("true"), "root, to make a control group");
        try (StallingGroup group = new StallingGroup()) {
            String unit = group.directory().getFileName().toString();
            String usage = "sed -n 's/usage_usec //p' " + group.directory() + "/cpu.stat";
            group.stall();
            assertThat(cell(sql("select cpu from cgroups where unit = '" + unit + "'"), "", 0))
                    .isEqualTo(cell(judge(usage), "", 0) / 1e6);
            Rig.eventually("its pressure shows", () -> cell(sql(statement), unit, 1) > 0);
            judge("mount -t tmpfs none " + group.directory() + "; cd " + group.directory() + "\n" + """
                    n=1; for each in cpu memory io; do echo "some avg10=$((n++)).50 avg60=9.00 avg300=9.00 total=9" > $each.pressure; done
                    echo 4096 > memory.current; echo 8192 > memory.max; printf 'oom 7\\noom_kill 2\\n' > memory.events
                    printf '8:0 rbytes=1 wbytes=20 rios=9\\n8:16 rbytes=3 wbytes=40 rios=9\\n' > io.stat""");
            List<String> answers = new ArrayList<>(sql(statement));
            answers.addAll(sql("select read_bytes, write_bytes from cgroups where unit = '" + unit + "'"));
            judge("umount " + group.directory());
            assertThat(answers).contains(unit + " 1.5 2.5 3.5 4096 8192 2", "4 60");
        }
    }

    @TestFactory
    Stream<DynamicTest> eachQuestionOfTheManualHasItsJudgesAnswer() throws IOException {
        String block = Files.readString(Rig.root().resolve("docs/sql.md"))
                .split("```sql\n-- ", 2)[1]
                .split("```", 2)[0];
        Map<String, String> statements = new LinkedHashMap<>();
        for (String each : block.split("\n\n-- ", -1)) {
            statements.put(each.substring(0, each.indexOf('?')), each.substring(each.indexOf('\n')));
        }
        Map<String, Consumer<String>> judges = judges();
        assertThat(judges.keySet()).containsExactlyElementsOf(statements.keySet());
        return judges.keySet().stream()
                .map(question -> DynamicTest.dynamicTest(
                        question, () -> judges.get(question).accept(statements.get(question))));
    }

    @Test
    void aSharedSocketIsFoundForEachProcessAndCountsOnce() {
        assertThat(sql("select count(*) from sockets where state = 'listen' and local_port = 8080"))
                .containsExactly("1");
        for (String pid : judge("ss -Hltnp | grep -oP 'pid=\\K\\d+'")) {
            assertThat(sql(
                            "select local_port from sockets s join processes p using (pid) where s.state = 'listen' and p.pid = "
                                    + pid))
                    .containsExactly("8080");
        }
    }

    @Test
    void theQueuesAreThoseOfSs() {
        as("ss -Hatn | awk '{sub(/.*:/,\"\",$4); print $4, $2, $3}'")
                .accept("select local_port, receive_queue, send_queue from sockets where protocol = 'tcp'");
        including("ss -Haxp | grep pid=$1, | awk '{print $6, $3, $4}'")
                .accept("select inode, receive_queue, send_queue from sockets where protocol = 'unix'");
        assertThat(sql("select send_queue from all_sockets where local_port = 9090"))
                .containsExactly("7");
    }

    @Test
    void aNamespaceThatOnlyAMountKeepsIsListed() throws IOException {
        Path kept = Files.createFile(folder.resolve("kept"));
        judge("unshare --net=" + kept + " true");
        String holder =
                "import ctypes,os,socket,sys,time\nenter=lambda f: ctypes.CDLL(None).setns(f,0); home=os.open('/proc/self/ns/net',0)\n"
                        + "enter(os.open(sys.argv[1],0)); s=socket.socket(type=socket.SOCK_DGRAM); s.bind(('',7070)); enter(home); print(flush=True); time.sleep(600)";
        Process process = Command.of("python3", "-c", holder, kept).builder().start();
        try {
            assertThat(process.inputReader(UTF_8).readLine()).isEmpty();
            as("echo $(stat -c %i " + kept + ") " + process.pid())
                    .accept("select net_namespace, pid from all_sockets where local_port = 7070");
        } finally {
            process.destroyForcibly().onExit().join();
            judge("umount " + kept);
        }
    }

    @Test
    void theDescriptorsAreThoseOfLsof() {
        as("lsof -nP -w -a -p $1 -d 0-99 -Ffai /mnt | awk '{v=substr($0,2)} /^f/{f=v} /^a/{a=v==\"u\"?\"read_write\":v==\"w\"?\"write\":\"read\"} /^i/{print f, a, v}'")
                .accept("select fd, access, inode from open_files where pid = " + server
                        + " and fd >= 0 and path like '/mnt/%'");
        assertThat(sql("select distinct path, deleted, type from open_files where path like '/mnt/%'"))
                .containsExactlyInAnyOrder("/mnt/gone 1 file", "/mnt/mapped 1 file", "/mnt/still (deleted) 0 file");
    }

    @Test
    void theInterfacesAreThoseOfIp() {
        as("ip -j -d link | python3 -c 'import json,sys\nfor l in json.load(sys.stdin): print(l[\"ifindex\"], l[\"ifname\"], l[\"operstate\"].lower(),"
                        + " int(\"UP\" in l[\"flags\"]), l[\"mtu\"], l.get(\"linkinfo\", {}).get(\"info_kind\", \"\"), l[\"address\"])' | grep -E 'veth| lo '")
                .accept(
                        "select ifindex, name, state, up, mtu, kind, mac from interfaces where kind = 'veth' or name = 'lo'");
        assertThat(sql("select destination from routes where route_table = '1000'"))
                .containsExactly("10.0.0.0/8");
    }
}
