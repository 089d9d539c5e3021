<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.spelunk</groupId>
    <artifactId>parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>bindings-libc</artifactId>
  <name>Spelunk libc</name>
  <description>libc and libm: files, sockets, polling and processes.</description>

  <properties>
    <debian.headers>libc6-dev</debian.headers>
    <debian.runtime>libc6</debian.runtime>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.spelunk</groupId>
      <artifactId>fun-core</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
