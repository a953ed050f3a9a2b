package dev.plinth.telemetry.internal.otlp;

import dev.plinth.internal.compat.LibraryType;
import dev.plinth.telemetry.internal.delivery.Delivery;
import java.io.IOException;
import java.net.URI;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Posts with OkHttp where it is present and works, and otherwise with the JDK's client. OkHttp
 * fails with a {@link LinkageError} when the application's build has chosen an Okio or a Kotlin
 * library that is too old for it, and only using it shows that.
 */
final class FallbackPost implements Post {
  private static final Logger log = LoggerFactory.getLogger(Delivery.class);

  private final Destination to;

  /** The client is made at the first export, so that it does not slow the start-up. */
  private volatile @Nullable Post client;

  private boolean clashReported;

  /** Thrown for an export by gRPC, which the JDK's client cannot take over. */
  static final class OkHttpUnusableException extends IOException {
    private static final long serialVersionUID = 1L;
  }

  FallbackPost(Destination to) {
    this.to = to;
  }

  @Override
  public Answer send(URI url, Map<String, String> headers, byte[] body) throws IOException {
    if (clashReported && to.isGrpc()) {
      throw new OkHttpUnusableException();
    }
    try {
      return client().send(url, headers, body);
    } catch (LinkageError clash) {
      if (clashReported) {
        throw clash;
      }
      clashReported = true;
      report(clash);
      client = to.isGrpc() ? null : new JdkPost(to);
      return send(url, headers, body);
    }
  }

  private Post client() {
    Post made = client;
    if (made == null) {
      made = LibraryType.OKHTTP.isPresent() ? OkHttpPost.to(to) : new JdkPost(to);
      client = made;
    }
    return made;
  }

  private void report(LinkageError clash) {
    String cause =
        "OkHttp cannot work with the versions of Okio and Kotlin's library on the class path (%s)"
            .formatted(clash);
    if (to.isGrpc()) {
      log.error(
          "{}, and gRPC needs it, so no {} are sent. Set plinth.telemetry.otlp.protocol to http/protobuf and the endpoint to the collector's HTTP port, usually 4318. To keep gRPC, have only the OkHttp that OpenTelemetry's exporter brings, and set com.squareup.okio:okio-jvm to its latest version in your dependency management",
          cause,
          to.signal().id());
    } else {
      log.warn("{}, so {} are sent with the JDK's HTTP client", cause, to.signal().id());
    }
  }

  @Override
  public boolean isConnected() {
    Post made = client;
    return made != null && made.isConnected();
  }

  @Override
  public void abort() {
    Optional.ofNullable(client).ifPresent(Post::abort);
  }

  @Override
  public void close() {
    Optional.ofNullable(client).ifPresent(Post::close);
  }
}
