package dev.plinth.httpauth.internal;

import dev.plinth.rbac.internal.AuthFailure;
import dev.plinth.rbac.internal.Refusal;
import dev.plinth.xerrors.AppException;
import dev.plinth.xerrors.ErrorCode;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Enumeration;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** Reads the Authorization header by RFC 6750. No message here repeats any of it. */
final class BearerHeader {
  private static final String SCHEME = "Bearer";

  // A table, since tests for ranges would be mispredicted all along a token.
  private static final boolean[] TOKEN_CHARACTERS = new boolean[256];

  static {
    for (char c = 0; c < 0x80; c++) {
      TOKEN_CHARACTERS[c] = Character.isLetterOrDigit(c) || "-._~+/".indexOf(c) >= 0;
    }
  }

  /**
   * The token; null if the request has none, or uses another scheme.
   *
   * @throws AppException INVALID_ARGUMENT for several headers, UNAUTHENTICATED for what is no token
   */
  static @Nullable String token(HttpServletRequest request, long maxLength) {
    Enumeration<String> lines = request.getHeaders(HttpHeaders.AUTHORIZATION);
    if (!lines.hasMoreElements()) {
      return null;
    }
    String header = lines.nextElement();
    if (lines.hasMoreElements()) {
      throw malformed(
          ErrorCode.INVALID_ARGUMENT, "The request has more than one Authorization header.");
    }
    if (!header.regionMatches(true, 0, SCHEME + " ", 0, SCHEME.length() + 1)) {
      return null;
    }
    int start = SCHEME.length();
    while (start < header.length() && header.charAt(start) == ' ') {
      start++;
    }
    // The container has taken off the white space at the end.
    String token = header.substring(start);
    if (token.length() > maxLength) {
      throw malformed(ErrorCode.UNAUTHENTICATED, "The token is too long.");
    }
    if (!isToken(token)) {
      throw malformed(ErrorCode.UNAUTHENTICATED, "The token is malformed.");
    }
    return token;
  }

  private static boolean isToken(String text) {
    int end = text.length();
    while (end > 0 && text.charAt(end - 1) == '=') {
      end--;
    }
    for (int i = 0; i < end; i++) {
      char c = text.charAt(i);
      if (c >= TOKEN_CHARACTERS.length || !TOKEN_CHARACTERS[c]) {
        return false;
      }
    }
    return end > 0;
  }

  private static AppException malformed(ErrorCode code, String message) {
    return Refusal.of(code, message, AuthFailure.MALFORMED);
  }
}
