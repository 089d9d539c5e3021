<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.spelunk</groupId>
    <artifactId>parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>examples</artifactId>
  <description>Short single-file programs, run by the tests.</description>

  <properties>
    <!-- A single-file program has no package, and NullAway checks it all the same. -->
    <errorprone.module.flags>-Xep:DefaultPackage:OFF -XepOpt:NullAway:AnnotatedPackages=[A-Z][A-Za-z]*</errorprone.module.flags>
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
    <dependency>
      <groupId>dev.spelunk</groupId>
      <artifactId>rigs</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>ch.qos.logback</groupId>
      <artifactId>logback-classic</artifactId>
      <version>${logback.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- The other modules' formatter cannot read a compact source file. -->
      <plugin>
        <groupId>com.diffplug.spotless</groupId>
        <artifactId>spotless-maven-plugin</artifactId>
        <configuration>
          <java combine.self="override">
            <googleJavaFormat>
              <version>1.36.1</version>
              <style>AOSP</style>
            </googleJavaFormat>
          </java>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
