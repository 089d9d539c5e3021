/* Reads every device's syspath, driver and properties, and adds up their lengths. */
#include <libudev.h>
#include <string.h>

#include "peer.h"

static struct udev *udev;

static long long enumerate(void) {
    long long sum = 0;
    struct udev_list_entry *each, *property;
    struct udev_enumerate *scan = udev_enumerate_new(udev);
    udev_enumerate_scan_devices(scan);
    udev_list_entry_foreach(each, udev_enumerate_get_list_entry(scan)) {
        struct udev_device *device = udev_device_new_from_syspath(udev, udev_list_entry_get_name(each));
        if (!device)
            continue;
        udev_list_entry_foreach(property, udev_device_get_properties_list_entry(device))
            sum += strlen(udev_list_entry_get_name(property)) + strlen(udev_list_entry_get_value(property));
        const char *driver = udev_device_get_driver(device);
        sum += strlen(udev_device_get_syspath(device)) + (driver ? strlen(driver) : 0);
        udev_device_unref(device);
    }
    udev_enumerate_unref(scan);
    return sum;
}

int main(void) {
    udev = udev_new();
    return peer_run(enumerate);
}
