<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.spelunk</groupId>
    <artifactId>parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>sql</artifactId>
  <name>Spelunk SQL</name>
  <description>SQL over any query, on the system's SQLite.</description>

  <properties>
    <debian.headers>libsqlite3-dev</debian.headers>
    <debian.runtime>plain</debian.runtime>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.spelunk</groupId>
      <artifactId>bindings-libc</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
