// Prints: the upload: converted
import dev.spelunk.libc.process.Child;
import dev.spelunk.libc.process.Rlimit;
import dev.spelunk.libc.process.Sandbox;
import dev.spelunk.libc.process.Spawn;

/** Runs a converter that can reach one folder, and nothing else of this user's. */
void main() throws IOException {
    Path job = Files.createTempDirectory("job");
    Path upload = Files.writeString(job.resolve("in.txt"), "café");
    Path secret = Files.writeString(Files.createTempFile("secret", ".txt"), "password");
    Path result = job.resolve("out.txt");

    // Without bestEffort(), a kernel that cannot enforce all of this would refuse to start the
    // child.
    Sandbox box = Sandbox.closed().read(Path.of("/usr")).write(job).bestEffort();
    IO.println("enforced: " + box.enforced());
    for (Path input : List.of(upload, secret)) {
        Spawn converter =
                Spawn.of(
                        "iconv",
                        "-f",
                        "UTF-8",
                        "-t",
                        "UTF-16",
                        "-o",
                        result.toString(),
                        input.toString());
        try (Child child = converter.sandbox(box).limit(Rlimit.CPU_SECONDS, 10).start()) {
            String outcome = child.waitFor().isSuccess() ? "converted" : "refused";
            IO.println((input.equals(upload) ? "the upload: " : "the secret: ") + outcome);
        }
    }
    for (Path made : List.of(upload, secret, result, job)) {
        Files.deleteIfExists(made);
    }
}
