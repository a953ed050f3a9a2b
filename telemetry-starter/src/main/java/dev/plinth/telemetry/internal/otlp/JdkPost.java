package dev.plinth.telemetry.internal.otlp;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.URI;
import java.net.URL;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;

/**
 * Posts where OkHttp is missing or cannot work. The JDK's client reads no trailers, so it cannot
 * send gRPC.
 */
final class JdkPost implements Post {
  private final Destination to;
  private final HttpClient client;

  JdkPost(Destination to) {
    this.to = to;
    var builder = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1);
    client = (to.tls() == null ? builder : builder.sslContext(to.tls().context())).build();
  }

  @Override
  public Answer send(URI url, Map<String, String> headers, byte[] body) throws IOException {
    var request =
        HttpRequest.newBuilder(withUsableHost(url))
            .POST(HttpRequest.BodyPublishers.ofByteArray(body));
    headers.forEach(request::header);
    var start = new ByteArrayOutputStream();
    var keepStart =
        HttpResponse.BodyHandlers.ofByteArrayConsumer(
            piece ->
                piece.ifPresent(
                    bytes ->
                        start.write(
                            bytes, 0, Math.min(bytes.length, Answer.MAX_BODY - start.size()))));
    Future<HttpResponse<Void>> call = client.sendAsync(request.build(), keepStart);
    try {
      HttpResponse<Void> response = call.get(to.timeout().toNanos(), NANOSECONDS);
      Map<String, String> all = new HashMap<>();
      response
          .headers()
          .map()
          .forEach((name, values) -> all.put(name.toLowerCase(Locale.ROOT), values.get(0)));
      return new Answer(response.statusCode(), all, start.toByteArray());
    } catch (ExecutionException failure) {
      throw failure.getCause() instanceof IOException cause ? cause : new IOException(failure);
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    } catch (TimeoutException late) {
      throw new InterruptedIOException();
    } finally {
      call.cancel(true);
    }
  }

  /**
   * The JDK's client refuses a host name with an underscore, which Docker Compose allows for a
   * service. Such a name is looked up for each request, and its address takes its place.
   */
  private static URI withUsableHost(URI url) throws IOException {
    if (url.getHost() != null) {
      return url;
    }
    URL parts = url.toURL();
    InetAddress address = InetAddress.getAllByName(parts.getHost())[0];
    String host = address.getHostAddress();
    String port = parts.getPort() < 0 ? "" : ":" + parts.getPort();
    String authority = (address instanceof Inet6Address ? "[" + host + "]" : host) + port;
    return URI.create(parts.getProtocol() + "://" + authority + parts.getFile());
  }

  /** The JDK does not say. */
  @Override
  public boolean isConnected() {
    return true;
  }

  /** An interrupt does it. */
  @Override
  public void abort() {}

  @Override
  public void close() {}
}
