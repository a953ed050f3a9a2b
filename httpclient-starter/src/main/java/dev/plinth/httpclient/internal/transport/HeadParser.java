package dev.plinth.httpclient.internal.transport;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.ProtocolException;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.io.DefaultHttpResponseParser;
import org.apache.hc.core5.http.io.HttpMessageParser;
import org.apache.hc.core5.http.io.HttpMessageParserFactory;
import org.apache.hc.core5.http.io.SessionInputBuffer;
import org.jspecify.annotations.Nullable;

/** HttpCore's parser, except that a head which the connection's end cuts short is a failure. */
final class HeadParser
    implements HttpMessageParser<ClassicHttpResponse>,
        HttpMessageParserFactory<ClassicHttpResponse> {
  static final Http1Config LIMITS =
      Http1Config.custom()
          .setMaxLineLength(32 * 1024)
          .setMaxHeaderCount(256)
          .setMaxEmptyLineCount(4)
          .build();

  private final HttpMessageParser<ClassicHttpResponse> parser =
      new DefaultHttpResponseParser(LIMITS);
  private @Nullable SessionInputBuffer input;

  @Override
  @SuppressWarnings("deprecation") // Still the method that an implementation must have.
  public HttpMessageParser<ClassicHttpResponse> create(Http1Config limits) {
    return this;
  }

  @Override
  public ClassicHttpResponse parse(SessionInputBuffer buffer, InputStream socket)
      throws IOException, HttpException {
    input = buffer;

    try {
      return parser.parse(buffer, failingAtEnd(socket));
    } catch (IllegalArgumentException invalid) {
      // What HttpCore's message types throw for a value that they cannot hold, such as status 0.
      throw new ProtocolException("invalid head", invalid);
    }
  }

  private static InputStream failingAtEnd(InputStream socket) {
    return new FilterInputStream(socket) {
      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        int count = in.read(bytes, offset, length);
        if (count < 0) {
          throw new IOException(
              "the connection was closed before the response's head was complete");
        }
        return count;
      }
    };
  }

  /** Whether bytes past the end of the last response were read along with it. */
  boolean hasUnreadBytes() {
    return input != null && input.length() > 0;
  }
}
