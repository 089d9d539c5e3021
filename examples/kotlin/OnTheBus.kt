// A D-Bus service and its client. Compile with -Xemit-jvm-type-annotations and -java-parameters.
import dev.spelunk.systemd.bus.Bus
import dev.spelunk.systemd.bus.BusInterface
import dev.spelunk.systemd.bus.BusType

@BusInterface("org.example.Counter")
interface Counter {
    fun count(options: Map<String, Any>): @BusType("u") Long
}

fun main(args: Array<String>) {
    Bus.open(args[0]).use { bus ->
        bus.export("/counter", Counter::class.java, object : Counter {
            override fun count(options: Map<String, Any>) = options.size.toLong()
        })
        bus.requestName("org.example.Counter")
        val counter = bus.proxy("org.example.Counter", "/counter", Counter::class.java)
        println(counter.count(mapOf("ssid" to byteArrayOf(1), "uuids" to listOf("180d"))))

        val xml = bus.call("org.example.Counter", "/counter", "org.freedesktop.DBus.Introspectable", "Introspect", "")
        println(xml.first().toString().lines().first { "\"Count\"" in it }.trim())
    }
}
