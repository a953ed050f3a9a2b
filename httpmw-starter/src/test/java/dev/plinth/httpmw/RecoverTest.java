package dev.plinth.httpmw;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.xerrors.AppException;
import dev.plinth.xerrors.ErrorCode;
import dev.plinth.xerrors.internal.DownstreamFailure;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.webmvc.error.ErrorController;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ResponseEntity;
import org.springframework.validation.annotation.Validated;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.multipart.MultipartFile;
import org.springframework.web.server.ResponseStatusException;

class RecoverTest {
  @RegisterExtension
  static final Service service =
      new Service(
          List.of(Endings.class, Orders.class, ValidatedClass.class, Advice.class),
          "server.http2.enabled=true",
          "spring.web.resources.static-locations=classpath:/pages/");

  record Line(@NotBlank String sku, @Min(1) int count) {
    Line {
      if ("banned".equals(sku)) {
        throw AppException.invalidInput("that is not sold");
      }
    }
  }

  record Basket(List<@Valid Line> lines) {}

  @ResponseStatus(code = HttpStatus.CONFLICT, reason = "taken")
  static class Taken extends RuntimeException {}

  static class Downstream extends DownstreamFailure {
    Downstream(Effect effect) {
      super(ErrorCode.NOT_FOUND, "s3cret", null, effect);
    }
  }

  @RestController
  static class Orders {
    @PostMapping("/orders")
    void place(@Valid @RequestBody Basket basket) {}

    @GetMapping("/search")
    void search(@RequestParam("max_rows") @Min(1) int rows) {}

    @GetMapping(path = "/export", params = "format=csv")
    void export() {}

    @GetMapping("/status")
    void status(@RequestParam int status) {
      throw new ResponseStatusException(
          HttpStatusCode.valueOf(status), status < 500 ? "short and stout" : "s3cret");
    }

    @PostMapping("/file")
    void file(MultipartFile file) {}

    @GetMapping("/taken")
    void taken() {
      throw new Taken();
    }

    @GetMapping("/own")
    void own() {
      throw new IllegalArgumentException();
    }

    @GetMapping("/downstream")
    void downstream(@RequestParam DownstreamFailure.Effect effect) {
      throw new Downstream(effect).with("body", "s3cret");
    }

    @GetMapping("/unwritable")
    Object unwritable() {
      return new Object() {
        @SuppressWarnings({"UnusedMethod", "EffectivelyPrivate"}) // Jackson calls it.
        public String getValue() {
          throw new IllegalStateException("s3cret");
        }
      };
    }
  }

  @Validated
  @RestController
  static class ValidatedClass {
    @GetMapping("/validated")
    public void page(@RequestParam @Min(1) int page) {}
  }

  @RestControllerAdvice
  static class Advice {
    @ExceptionHandler
    ResponseEntity<String> own(IllegalArgumentException failure) {
      return ResponseEntity.status(422).body("handled");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/throw",
        "/throw/error",
        "/throw/eof",
        "/filter/throw",
        "/callable/throw",
        "/servlet/throw",
        "/unwritable",
        "/forward?to=/throw",
        "/throw/INTERNAL",
        "/status?status=500"
      })
  void anythingThrownGivesAPlain500AndOneLogEntry(String path) {
    Reply reply = service.get(path);
    reply.problem(500, "INTERNAL");
    assertThat(reply.toString())
        .doesNotContain("s3cret", "went wrong", "half a page", "max-age", "attachment");
    service.span();
    assertThat(service.linesWithStack())
        .singleElement()
        .satisfies(
            line -> {
              assertThat(line)
                  .containsEntry("level", "ERROR")
                  .containsEntry("request_id", reply.header("X-Request-ID"))
                  .containsEntry("trace_id", reply.header("X-Trace-Id"));
              assertThat((String) line.get("stack")).contains("s3cret");
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"/outermost/throw", "/servlet/timeout", "/send-error?status=500"})
  void errorsThatTheContainerWouldShowHaveTheSameShape(String path) {
    assertThat(service.get(path).problem(500, "INTERNAL").toString()).doesNotContain("s3cret");
    assertThat(service.accessLine())
        .containsEntry("path", path.replaceFirst("\\?.*", ""))
        .containsEntry("status", 500L);
  }

  @ParameterizedTest
  @CsvSource({
    "INVALID_ARGUMENT,400",
    "UNAUTHENTICATED,401",
    "PERMISSION_DENIED,403",
    "NOT_FOUND,404",
    "ALREADY_EXISTS,409",
    "GONE,410",
    "FAILED_PRECONDITION,412",
    "RESOURCE_EXHAUSTED,429",
    "CANCELLED,499",
    "UNIMPLEMENTED,501",
    "UNAVAILABLE,503",
    "DEADLINE_EXCEEDED,504"
  })
  void eachCodeHasItsStatus(String code, int status) {
    Map<String, Object> problem =
        service.get("/throw/" + code, "Accept: image/png").problem(status, code);
    assertThat(problem).containsEntry("detail", "it went wrong");
    assertThat(problem.get("fields"))
        .isEqualTo(status < 500 ? Map.of("order_id", 7, "password", "***") : null);
    assertThat(service.linesWithStack())
        .extracting("level")
        .containsExactly(status < 500 ? "WARN" : "ERROR");
  }

  @ParameterizedTest
  @CsvSource({
    "FAILED,502,UNAVAILABLE",
    "NOT_CALLED,503,UNAVAILABLE",
    "TIMED_OUT,504,DEADLINE_EXCEEDED"
  })
  void aDownstreamsFailureIsTheServicesOwn(String effect, int status, String code) {
    assertThat(service.get("/downstream?effect=" + effect).problem(status, code).toString())
        .doesNotContain("s3cret");
  }

  @Test
  void unknownRoutesAndWrongMethodsHaveTheSameShapeAndNoStack() {
    service.get("/nowhere").problem(404, "NOT_FOUND");
    Reply wrong = service.send("DELETE", "/orders", "");
    wrong.problem(405, "UNIMPLEMENTED");
    assertThat(wrong.header("Allow")).isEqualTo("POST");
    service.send("POST", "/orders", "x", "Content-Type: text/csv").problem(415, "INVALID_ARGUMENT");
    assertThat(service.linesWithStack()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{\"lines\":[{\"sku\":\" \",\"count\":0}]}|lines[0].count lines[0].sku",
        "{\"lines\":[{\"count\":\"s3cret\"}]}|lines[0].count",
        "{s3cret|''",
        "''|''"
      })
  void aBadBodyIs400AndNamesItsFields(String body, String fields) {
    Map<String, Object> problem =
        service
            .send("POST", "/orders", body, "Content-Type: application/json")
            .problem(400, "INVALID_ARGUMENT");
    assertThat(
            ((Map<?, ?>) problem.get("fields"))
                .keySet().stream().map(String::valueOf).collect(joining(" ")))
        .isEqualTo(fields);
    assertThat(problem.toString()).doesNotContain("s3cret");
    assertThat(service.accessLine().get("invalid_fields"))
        .isEqualTo(fields.isEmpty() ? null : fields.replace(' ', ','));
    assertThat(service.lines.toString()).doesNotContain("s3cret");
  }

  @ParameterizedTest
  @CsvSource({
    "/search,max_rows",
    "/search?max_rows=0,max_rows",
    "/validated?page=0,page",
    "/export?format=s3cret,format=csv",
    "/throw/INVALID_ARGUMENT,"
  })
  void theAccessLineNamesTheParameterBehindA400(String path, String name) {
    assertThat(service.get(path).status()).isEqualTo(400);
    assertThat(service.accessLine().get("invalid_fields")).isEqualTo(name);
    assertThat(service.accessLine().toString()).doesNotContain("s3cret");
  }

  @ParameterizedTest
  @CsvSource({
    "/throw,500",
    "/throw/ALREADY_EXISTS,409",
    "/callable/throw,500",
    "/deferred/timeout,503",
    "/filter/throw,500",
    "/outermost/throw,500",
    "/search,400",
    "/search?max_rows=%zz,400",
    "/send-error?status=403,403"
  })
  void aNavigationGetsBootsPageWithPlinthsStatus(String path, int status) {
    Reply page = service.get(path, "Accept: text/html,*/*", "Sec-Fetch-Mode: navigate");
    assertThat(page.status()).isEqualTo(status);
    assertThat(page.body()).contains("Whitelabel Error Page").doesNotContain("s3cret");
    assertThat(service.accessLine())
        .containsEntry("status", (long) status)
        .containsKey("error_code");
    assertThat(service.linesWithStack().stream().map(line -> line.get("msg")).toList())
        .filteredOn("request failed"::equals)
        .hasSizeLessThan(2);
  }

  @Test
  void aNavigationWithAnUnreadableUploadGetsBootsPage() {
    Reply page =
        service.send(
            "POST",
            "/file",
            "x",
            "Content-Type: multipart/form-data",
            "Accept: text/html",
            "Sec-Fetch-Mode: navigate");
    assertThat(page.status()).isEqualTo(400);
    assertThat(page.body()).contains("Whitelabel Error Page");
  }

  @ParameterizedTest
  @CsvSource({"true,Whitelabel Error Page", "false,UNAUTHENTICATED"})
  void aRefusedNavigationKeepsItsChallengeAndGetsThePageOnlyUnderRecovery(
      boolean recovers, String body) {
    try (Service guarded =
        Service.run(
            List.of(Endings.class),
            "plinth.http.auth.jwt.secret=" + Service.SECRET,
            "plinth.http.recover.enabled=" + recovers)) {
      Reply reply = guarded.get("/items/1", "Accept: text/html", "Sec-Fetch-Mode: navigate");
      assertThat(reply.status()).isEqualTo(401);
      assertThat(reply.header("WWW-Authenticate")).startsWith("Bearer");
      assertThat(reply.body()).contains(body);
      assertThat(guarded.accessLine()).containsKey("auth_failure");
    }
  }

  @Test
  void whatBootHasNoPageForStaysProblemJson() {
    service.get("/throw", "Accept: text/html", "Sec-Fetch-Mode: cors").problem(500, "INTERNAL");
    service.get("/throw", "Accept: */*", "Sec-Fetch-Mode: navigate").problem(500, "INTERNAL");
    service
        .get("/throw/CANCELLED", "Accept: text/html", "Sec-Fetch-Mode: navigate")
        .problem(499, "CANCELLED");
  }

  @ParameterizedTest
  @CsvSource({
    "/search,max_rows,is required",
    "/search?max_rows=0,max_rows,must be greater than or equal to 1",
    "/validated?page=0,page,must be greater than or equal to 1"
  })
  void aBadParameterIs400AndNamed(String path, String name, String message) {
    assertThat(service.get(path, "Accept-Language: en").problem(400, "INVALID_ARGUMENT"))
        .containsEntry("fields", Map.of(name, message));
  }

  @Test
  void whatTheApplicationSaysOfA4xxIsPassedOn() {
    assertThat(service.get("/status?status=418").problem(418, "INVALID_ARGUMENT"))
        .containsEntry("detail", "short and stout");
    assertThat(service.get("/taken").problem(409, "ALREADY_EXISTS"))
        .containsEntry("detail", "taken");
    assertThat(service.get("/send-error?status=403").problem(403, "PERMISSION_DENIED"))
        .containsEntry("detail", "not for you");
    assertThat(
            service
                .send(
                    "POST",
                    "/orders",
                    "{\"lines\":[{\"sku\":\"banned\",\"count\":1}]}",
                    "Content-Type: application/json")
                .problem(400, "INVALID_ARGUMENT"))
        .containsEntry("detail", "that is not sold");
  }

  @Test
  void theApplicationsOwnHandlerWins() {
    assertThat(service.get("/own"))
        .extracting(Reply::status, Reply::body)
        .containsExactly(422, "handled");
  }

  @Test
  void itsHtmlPagesWinForBrowsersAndTheStatusesThatTheyCover() {
    Reply page = service.get("/nowhere", "Accept: text/html,*/*");
    assertThat(page.status()).isEqualTo(404);
    assertThat(page.body()).contains("Our own page");
    assertThat(service.accessLine())
        .containsEntry("status", 404L)
        .containsEntry("request_id", page.header("X-Request-ID"));
    service.get("/throw", "Accept: text/html,*/*").problem(500, "INTERNAL");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/committed/throw", "/committed/throw?length=20", "/stream/throw"})
  void aFailureAfterCommitCutsTheConnection(String path) {
    Reply reply = service.get(path);
    assertThat(reply.whole()).isFalse();
    assertThat(reply.body().strip()).isEqualTo("half");
    assertThat(service.accessLine())
        .containsEntry("aborted_by", "server")
        .containsEntry("level", "ERROR");
    assertThat(service.linesWithStack())
        .extracting("request_id")
        .containsExactly(reply.header("X-Request-ID"));
  }

  @Test
  void anEventStreamThatTimesOutEndsCleanly() {
    Reply reply = service.get("/events?complete=false");
    assertThat(reply.whole()).isTrue();
    assertThat(reply.body()).matches("data: ?one\n\n");
    assertThat(service.linesWithStack()).isEmpty();
  }

  @Test
  void inputThatTheContainerCannotParseIs400AndNoErrorOfOurs() {
    service.get("/search?max_rows=s3cret%zz").problem(400, "INVALID_ARGUMENT");
    service
        .send("POST", "/file", "x", "Content-Type: multipart/form-data")
        .problem(400, "INVALID_ARGUMENT");
    service
        .send("POST", "/upload", "zz\r\n", "Transfer-Encoding: chunked", "X-No: Content-Length")
        .problem(400, "INVALID_ARGUMENT");
    service.get("/send-error?status=403");
    Service.until(() -> service.linesSaying("request completed").size() == 4);
    assertThat(service.linesWithStack()).isEmpty();
    assertThat(service.lines.toString()).doesNotContain("s3cret", "aborted_by");
  }

  @RestController
  static class OwnErrors implements ErrorController {
    @RequestMapping("/error")
    ResponseEntity<String> error(HttpServletRequest request) {
      return ResponseEntity.status(202)
          .body("seen " + request.getAttribute(RequestDispatcher.ERROR_EXCEPTION));
    }
  }

  @Test
  void itsErrorControllerGetsTheExceptionAndHasTheLastWordOnTheStatus() {
    try (Service own = Service.run(List.of(Endings.class, OwnErrors.class))) {
      assertThat(own.get("/throw").body()).startsWith("seen java.lang.IllegalStateException");
      assertThat(own.accessLine()).containsEntry("status", 202L).containsEntry("route", "/throw");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"/committed/throw", "/stream/throw"})
  void overHttp2TheStreamIsReset(String path) throws Exception {
    HttpClient client = HttpClient.newHttpClient();
    String url = "http://127.0.0.1:" + service.port();
    HttpRequest fine = HttpRequest.newBuilder(URI.create(url + "/items/1")).build();
    assertThat(client.send(fine, HttpResponse.BodyHandlers.ofString()).version())
        .isEqualTo(HttpClient.Version.HTTP_2);

    assertThatThrownBy(
            () ->
                client.send(
                    HttpRequest.newBuilder(URI.create(url + path)).build(),
                    HttpResponse.BodyHandlers.ofString()))
        .hasMessageContaining("RST_STREAM");
    assertThat(client.send(fine, HttpResponse.BodyHandlers.ofString()).body()).contains("\"id\"");
    Service.until(() -> service.linesSaying("request completed").size() == 3);
  }
}
