<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.spelunk</groupId>
    <artifactId>parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>screen</artifactId>
  <name>Spelunk screen</name>
  <description>pixman on a real display, with touch.</description>

  <properties>
    <debian.headers>libdrm-dev</debian.headers>
    <debian.runtime>plain</debian.runtime>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.spelunk</groupId>
      <artifactId>bindings-udev</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.spelunk</groupId>
      <artifactId>bindings-evdev</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.spelunk</groupId>
      <artifactId>bindings-pixman</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
