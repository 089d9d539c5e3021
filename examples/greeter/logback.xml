<configuration>
  <appender name="journal" class="dev.spelunk.systemd.logback.LogbackJournalAppender">
    <identifier>greeter</identifier>
  </appender>
  <root level="info"><appender-ref ref="journal"/></root>
</configuration>
