<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.spelunk</groupId>
    <artifactId>parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>bindings-systemd</artifactId>
  <name>Spelunk systemd</name>
  <description>libsystemd: the journal, units, sessions and service notification.</description>

  <properties>
    <debian.headers>libsystemd-dev libzstd-dev liblz4-dev liblzma-dev</debian.headers>
    <debian.runtime>libsystemd0</debian.runtime>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.spelunk</groupId>
      <artifactId>bindings-libc</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>ch.qos.logback</groupId>
      <artifactId>logback-classic</artifactId>
      <version>${logback.version}</version>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>org.apache.logging.log4j</groupId>
      <artifactId>log4j-core</artifactId>
      <version>${log4j.version}</version>
      <optional>true</optional>
    </dependency>
    <!-- Log4j's packages are annotated with this, and javac warns if it cannot read that. -->
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>org.osgi.annotation.versioning</artifactId>
      <version>1.1.2</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
      <version>${jackson.version}</version>
      <optional>true</optional>
    </dependency>
  </dependencies>
</project>
