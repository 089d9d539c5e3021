<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.spelunk</groupId>
    <artifactId>parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>bindings-udev</artifactId>
  <name>Spelunk udev</name>
  <description>libudev: devices as a database, with hotplug.</description>

  <properties>
    <debian.headers>libudev-dev</debian.headers>
    <debian.runtime>libudev1</debian.runtime>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.spelunk</groupId>
      <artifactId>bindings-libc</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
