<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.spelunk</groupId>
    <artifactId>parent</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>zlib</artifactId>
  <description>An example: one more C library, bound with the exported API alone.</description>

  <properties>
    <debian.headers>zlib1g-dev</debian.headers>
    <debian.runtime>plain</debian.runtime>
    <maven.install.skip>true</maven.install.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.spelunk</groupId>
      <artifactId>bindings-libc</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
