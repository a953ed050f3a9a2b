package dev.plinth.httpclient.internal.tokens;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.httpclient.internal.settings.ClientProperties;
import dev.plinth.httpclient.internal.settings.OAuth2Settings;
import dev.plinth.httpclient.internal.transport.Exchange;
import dev.plinth.httpclient.internal.transport.Exchange.Head;
import dev.plinth.httpclient.internal.transport.Origin;
import dev.plinth.httpclient.internal.transport.Payload;
import dev.plinth.httpclient.internal.transport.Wire;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.json.JsonParserFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;

/**
 * Asks for a token by RFC 6749, section 4.4. For one thread at a time. No message quotes an answer.
 */
final class TokenEndpoint {
  private static final int MAX_ANSWER = 256 * 1024;
  private static final long UNSTATED_SECONDS = 300;
  private static final long MAX_SECONDS = 86_400;
  private static final int MAX_ERROR_CODES = 5;

  record Token(String value, Duration lifetime) {
    @Override
    public String toString() {
      return "Token";
    }
  }

  private record Answer(int status, long waitSeconds, Map<String, Object> json) {}

  /** An error answer, with the seconds of its Retry-After or 0. */
  static final class Rejected extends IOException {
    private static final long serialVersionUID = 1L;
    final long waitSeconds;

    Rejected(String message, long waitSeconds) {
      super(message);
      this.waitSeconds = waitSeconds;
    }
  }

  private final OAuth2Settings settings;
  private final Wire wire;
  private final Duration timeout;
  private @Nullable URI url;
  private boolean inForm;

  TokenEndpoint(OAuth2Settings settings, Wire wire, Duration timeout) {
    this.settings = settings;
    this.wire = wire;
    this.timeout = timeout;
    url = settings.discovers() ? null : settings.url();
    inForm = settings.secretIn() == ClientProperties.SecretIn.FORM;
  }

  Token fetch() throws IOException {
    long endNanos = System.nanoTime() + timeout.toNanos();
    URI target = url != null ? url : discover(endNanos);
    url = target;
    HttpHeaders headers = new HttpHeaders();
    headers.setContentType(MediaType.APPLICATION_FORM_URLENCODED);
    String form =
        "grant_type=client_credentials"
            + field("scope", String.join(" ", settings.scopes()))
            + field("audience", settings.audience());
    if (inForm) {
      form +=
          field("client_id", settings.clientId()) + field("client_secret", settings.clientSecret());
    } else {
      headers.setBasicAuth(
          URLEncoder.encode(settings.clientId(), UTF_8),
          URLEncoder.encode(settings.clientSecret(), UTF_8));
    }
    return read(ask(target, headers, form.getBytes(UTF_8), endNanos));
  }

  private static String field(String name, @Nullable String value) {
    return value == null || value.isEmpty()
        ? ""
        : "&" + name + "=" + URLEncoder.encode(value, UTF_8);
  }

  private Token read(Answer answer) throws IOException {
    Map<String, Object> json = answer.json();
    if (answer.status() != 200) {
      throw new Rejected("it answered " + answer.status() + errorOf(json), answer.waitSeconds());
    }
    String type = String.valueOf(requireNonNullElse(json.get("token_type"), "bearer"));
    // Apigee says BearerToken.
    if (!(json.get("access_token") instanceof String token
        && token.matches("[!-~]+")
        && type.matches("(?i)bearer(token)?"))) {
      throw new IOException("its answer has no bearer token");
    }
    String stated = String.valueOf(json.get("expires_in")).strip();
    double seconds =
        stated.matches("\\d+(\\.\\d+)?") ? Double.parseDouble(stated) : UNSTATED_SECONDS;
    return new Token(token, Duration.ofSeconds((long) Math.max(1, Math.min(MAX_SECONDS, seconds))));
  }

  /** The OAuth error and Entra's numeric codes. Any other text of the answer may quote a secret. */
  private String errorOf(Map<String, Object> json) {
    List<String> parts = new ArrayList<>();
    if (json.get("error") instanceof String text && text.matches("[a-z_]{1,40}")) {
      parts.add(text);
    }
    if (json.get("error_codes") instanceof List<?> codes) {
      List<Long> numbers =
          codes.stream()
              .filter(Number.class::isInstance)
              .limit(MAX_ERROR_CODES)
              .map(code -> ((Number) code).longValue())
              .toList();
      if (!numbers.isEmpty()) {
        parts.add("error_codes " + numbers);
      }
    }
    parts.removeIf(part -> part.contains(settings.clientSecret()));
    return parts.isEmpty() ? "" : " (" + String.join(", ", parts) + ")";
  }

  /** By OpenID Connect's document, or else by that of RFC 8414. */
  private URI discover(long endNanos) throws IOException {
    String root = Origin.of(settings.url()).toString();
    String path = settings.url().getRawPath().replaceFirst("/+$", "");
    Answer answer =
        ask(
            URI.create(root + path + "/.well-known/openid-configuration"),
            new HttpHeaders(),
            null,
            endNanos);
    if (answer.status() == 404) {
      answer =
          ask(
              URI.create(root + "/.well-known/oauth-authorization-server" + path),
              new HttpHeaders(),
              null,
              endNanos);
    }
    URI found = answer.status() == 200 ? httpUrl(answer.json().get("token_endpoint")) : null;
    if (found == null) {
      throw new IOException(
          "its discovery document (status " + answer.status() + ") names no token endpoint");
    }
    if (!String.valueOf(answer.json().get("issuer"))
        .replaceFirst("/+$", "")
        .equals(settings.url().toString().replaceFirst("/+$", ""))) {
      throw new IOException("its discovery document is another issuer's");
    }
    if (Origin.of(settings.url()).secure() && !Origin.of(found).secure()) {
      throw new IOException("its token endpoint is not https");
    }
    if (settings.secretIn() == null
        && answer.json().get("token_endpoint_auth_methods_supported") instanceof List<?> ways) {
      inForm = ways.contains("client_secret_post") && !ways.contains("client_secret_basic");
    }
    return found;
  }

  /** Returns null if the value is not an absolute http or https URL. */
  private static @Nullable URI httpUrl(@Nullable Object value) {
    try {
      URI url = URI.create(String.valueOf(value));
      Origin.of(url);
      return url;
    } catch (IllegalArgumentException invalid) {
      return null;
    }
  }

  private Answer ask(URI target, HttpHeaders headers, byte @Nullable [] form, long endNanos)
      throws IOException {
    headers.setAccept(List.of(MediaType.APPLICATION_JSON));
    headers.set(HttpHeaders.USER_AGENT, "plinth");
    String path =
        (target.getRawPath().isEmpty() ? "/" : target.getRawPath())
            + (target.getRawQuery() == null ? "" : "?" + target.getRawQuery());
    Payload payload = null;
    if (form != null) {
      headers.setContentLength(form.length);
      payload = framing -> framing.open(form.length).write(form);
    }
    try (Exchange exchange = wire.open(Origin.of(target), endNanos, false)) {
      Head head = exchange.send(form == null ? "GET" : "POST", path, headers, Map.of(), payload);
      String wait = String.valueOf(head.headers().getFirst(HttpHeaders.RETRY_AFTER));
      return new Answer(
          head.status(),
          wait.matches("\\d{1,9}") ? Long.parseLong(wait) : 0,
          parse(new String(exchange.readNBytes(MAX_ANSWER), UTF_8)));
    }
  }

  private static Map<String, Object> parse(String text) {
    try {
      return requireNonNullElse(JsonParserFactory.getJsonParser().parseMap(text), Map.of());
    } catch (IllegalArgumentException noJson) {
      return Map.of();
    }
  }

  @Override
  public String toString() {
    return Origin.of(settings.url()) + settings.url().getRawPath();
  }
}
