<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.spelunk</groupId>
    <artifactId>parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>bindings-evdev</artifactId>
  <name>Spelunk evdev</name>
  <description>libevdev: input devices, recordings and virtual devices.</description>

  <properties>
    <debian.headers>libevdev-dev libxkbcommon-dev</debian.headers>
    <debian.runtime>libevdev2</debian.runtime>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.spelunk</groupId>
      <artifactId>bindings-libc</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.yaml</groupId>
      <artifactId>snakeyaml</artifactId>
      <version>${snakeyaml.version}</version>
      <optional>true</optional>
    </dependency>
  </dependencies>
</project>
