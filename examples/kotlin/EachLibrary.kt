// One job with each library, from Kotlin.
import dev.spelunk.evdev.Codes
import dev.spelunk.evdev.KeyboardLayout
import dev.spelunk.`fun`.Criterion
import dev.spelunk.`fun`.Seq
import dev.spelunk.libc.Dir
import dev.spelunk.libc.Fd
import dev.spelunk.libc.Inbox
import dev.spelunk.pixman.Color
import dev.spelunk.pixman.Image
import dev.spelunk.pixman.PixelFormat
import dev.spelunk.sql.Database
import dev.spelunk.systemd.Journal
import dev.spelunk.udev.Udev
import java.nio.file.Files
import java.nio.file.Path
import java.time.Duration

fun main(args: Array<String>) {
    val folder = Path.of(args[0])
    println(Seq.of(1, 2, 3).map { it * 2 }.toList())

    // Fd has a deprecated method called use, which does not close. The cast picks Kotlin's, which does.
    val fd = Fd.open(Files.writeString(folder.resolve("note.txt"), "hello"))
    (fd as AutoCloseable).use { println(String(fd.readAllBytes())) }
    println("open: ${fd.isOpen}")

    Inbox.open<Int>().use { inbox ->
        (1..4).forEach(inbox::post)
        println(inbox.feed().filter { it % 2 == 0 }.batch(2, Duration.ofSeconds(1)).seq().first().get())
    }
    Udev.open().use { udev ->
        println(udev.devices().where(Criterion.field("devnum").equalTo("1:3")).where("subsystem == 'mem'").map { it.sysname() }.toList())
    }
    KeyboardLayout.open("us").use { layout ->
        val keys = Seq.from(layout.keystrokes("47\n")).filter { it.type() == Codes.EV_KEY }
        println(keys.gather(layout.barcodes()).toList())
    }
    Journal.openDirectory(folder).use { journal -> println(journal.entries().where("PRIORITY <= ?", 3).count()) }
    Image.create(PixelFormat.A8R8G8B8, 2, 2).use { image ->
        image.fill(Color.WHITE)
        println(Integer.toHexString(image.pixel(1, 1)))
    }
    Database.open().use { database ->
        database.table("files", Dir.walk(folder))
        println(database.query("select name, size from files where name like '%.txt'").first().get().toMap())
    }
}
