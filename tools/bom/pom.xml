<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.spelunk</groupId>
    <artifactId>parent</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>bom</artifactId>
  <name>Spelunk BOM</name>
  <description>One version for all of the Spelunk libraries.</description>
  <packaging>pom</packaging>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.spelunk</groupId>
        <artifactId>fun-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.spelunk</groupId>
        <artifactId>bindings-libc</artifactId>
        <version>${project.version}</version>
      </dependency>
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
        <artifactId>bindings-systemd</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.spelunk</groupId>
        <artifactId>bindings-pixman</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.spelunk</groupId>
        <artifactId>sql</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.spelunk</groupId>
        <artifactId>screen</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>flatten-maven-plugin</artifactId>
        <configuration>
          <pomElements>
            <dependencyManagement>interpolate</dependencyManagement>
            <dependencies>remove</dependencies>
          </pomElements>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
