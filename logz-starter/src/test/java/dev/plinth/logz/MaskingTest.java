package dev.plinth.logz;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.http.HttpHeaders;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.DefaultLoggingEvent;
import org.slf4j.event.KeyValuePair;
import org.slf4j.event.Level;
import org.slf4j.spi.LoggingEventAware;
import tools.jackson.databind.json.JsonMapper;

/** Secrets in plain SLF4J's key-value pairs, whatever goes on to write them. */
class MaskingTest {
  private static final String BODY = "{\"user\":\"bob\",\"logins\":[{\"pwd\":\"hunter2\"}]}";
  private static final String PATTERN = "logging.pattern.console=%m %kvp%n";

  private final LogCapture capture = new LogCapture();
  private final Logger log = LoggerFactory.getLogger("shop");

  @AfterEach
  void stop() {
    capture.close();
    System.clearProperty("CONSOLE_LOG_STRUCTURED_FORMAT");
  }

  private String pair(String key, Object value) {
    return capture.textOf(() -> log.atInfo().addKeyValue(key, value).log("m"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        PATTERN,
        "logging.structured.format.console=ecs",
        "logging.structured.format.console=logstash",
        "plinth.log.format=json",
        "plinth.log.format=text"
      })
  void noFormatShowsOne(String format) throws IOException {
    capture.start(format);

    assertThat(pair("password", "hunter2")).contains("password", "***").doesNotContain("hunter2");
    for (Object holder :
        List.of(
            Map.of("user", "bob", "inner", List.of(Map.of("token", "hunter2"))),
            HttpHeaders.of(
                Map.of("From", List.of("bob"), "Authorization", List.of("hunter2")),
                (name, value) -> true),
            JsonMapper.shared().readTree(BODY),
            new ObjectMapper().readTree(BODY),
            JsonParser.parseString(BODY),
            JsonMapper.shared().createObjectNode().putPOJO("bob", Map.of("pwd", "hunter2")),
            new ObjectMapper().createObjectNode().putPOJO("bob", Map.of("pwd", "hunter2")),
            List.of(JsonMapper.shared().readTree("[" + BODY + "]")))) {
      assertThat(
              pair("value", holder)
                  + capture.textOf(() -> Logz.of("shop").info("m", "value", holder)))
          .as(holder.getClass().getName())
          .contains("bob", "***")
          .doesNotContain("hunter2");
    }
  }

  @Test
  void aValueWithNoSecretReachesTheAppenderAsItIs() {
    capture.start("logging.structured.format.console=logstash");

    assertThat(pair("order", Map.of("lines", List.of(1, 2))))
        .contains("\"order\":{\"lines\":[1,2]}");
    assertThat(pair("order", Map.of("token", 1))).contains("\"order\":{\"token\":\"***\"}");
    assertThat(
            capture.lineOf(
                () ->
                    Logz.of("shop").info("m", "tree", JsonMapper.shared().readTree("{\"a\":[1]}"))))
        .containsEntry("tree", "{\"a\":[1]}");
  }

  @Test
  void aSecretPastWhatIsSearchedIsLeftOut() {
    capture.start(PATTERN);
    var all = new ArrayList<Object>(Collections.nCopies(1_500, 0));
    all.add(Map.of("token", "hunter2"));

    assertThat(pair("all", all)).contains("truncated").doesNotContain("hunter2");
  }

  @Test
  void theApplicationsOwnListHoldsForAFieldBoundBeforeTheStart() {
    Logz early = Logz.of("early").with("iban", "hunter2");
    capture.start(PATTERN, "plinth.log.masked-keys=iban");

    assertThat(capture.textOf(() -> early.info("paid"))).contains("iban=\"***\"");
  }

  @Test
  void anAppenderOfOneLoggerSeesNoneEvenAfterLogbackIsConfiguredAnew() {
    capture.start();
    LoggerContext logback = (LoggerContext) LoggerFactory.getILoggerFactory();
    logback.reset();
    var own = new ListAppender<ILoggingEvent>();
    own.start();
    logback.getLogger("shop").addAppender(own);

    log.atInfo().addKeyValue("password", "hunter2").log("m");

    assertThat(own.list.get(0).getKeyValuePairs())
        .extracting(pair -> pair.value)
        .containsExactly("***");
  }

  @Test
  void anEventWhosePairsCannotBeChangedIsWrittenOnceAndMasked() {
    capture.start(PATTERN);
    var event =
        new DefaultLoggingEvent(Level.INFO, log) {
          @Override
          public List<KeyValuePair> getKeyValuePairs() {
            return List.of(new KeyValuePair("password", "hunter2"));
          }
        };
    event.setMessage("by {}");
    event.addArgument("bob");

    assertThat(capture.textOf(() -> ((LoggingEventAware) log).log(event)).lines())
        .containsExactly("by bob password=\"***\"");
  }

  @Test
  void theOtherValuesOfAMaskedTreeKeepTheirTypes() throws IOException {
    capture.start("logging.structured.format.console=logstash");
    String tree = "{\"pwd\":\"%s\",\"a\":[1,\"x\",true,null]}";

    for (Object value :
        List.of(JsonMapper.shared().readTree(tree), new ObjectMapper().readTree(tree))) {
      assertThat(pair("tree", value)).contains(tree.formatted("***"));
    }
  }
}
