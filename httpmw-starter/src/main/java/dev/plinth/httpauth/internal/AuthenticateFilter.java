package dev.plinth.httpauth.internal;

import static java.util.Objects.requireNonNull;

import dev.plinth.httpauth.Authenticated;
import dev.plinth.httpauth.TokenVerifier;
import dev.plinth.httpmw.internal.ChainFilter;
import dev.plinth.httpmw.internal.Exemptions;
import dev.plinth.httpmw.internal.Problem;
import dev.plinth.httpmw.internal.ServerExchange;
import dev.plinth.httpmw.internal.recover.ProblemWriter;
import dev.plinth.httpmw.internal.recover.Problems;
import dev.plinth.logz.Logz;
import dev.plinth.rbac.internal.AuthFailure;
import dev.plinth.rbac.internal.Refusal;
import dev.plinth.xerrors.AppException;
import dev.plinth.xerrors.ErrorCode;
import dev.plinth.xerrors.internal.DownstreamFailure;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/**
 * Verifies the token once, and on every dispatch keeps anonymous callers to the public paths. With
 * no {@code verifier}, only callers that another filter hands over get in.
 *
 * @param checksSpringSecurity whether a token that Spring Security has accepted is verified too
 * @param checksBinding whether a token with a cnf claim needs proof here, and not at a gateway
 */
public record AuthenticateFilter(
    @Nullable TokenVerifier verifier,
    boolean checksSpringSecurity,
    boolean checksBinding,
    long maxTokenLength,
    Exemptions publicPaths,
    String errorPath,
    ProblemWriter problems)
    implements ChainFilter {
  private static final Logz log = Logz.of("dev.plinth.httpauth");

  @SuppressWarnings("StaticAssignmentOfThrowable") // It is never thrown.
  private static final Refusal ANONYMOUS = Refusal.unauthenticated();

  private static final Problem NO_TOKEN = Problems.of(ANONYMOUS);

  @Override
  public void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    DispatcherType dispatch = request.getDispatcherType();
    Problem refusal = NO_TOKEN;
    if (dispatch == DispatcherType.REQUEST && verifier != null) {
      refusal = authenticate(request, verifier);
    }
    // A bad token on a public path is as good as none: an expired one must not bar the log-in page.
    if (Callers.isLetIn(request) || publicPaths.cover(request)) {
      chain.doFilter(request, response);
    } else if (dispatch == DispatcherType.ERROR) {
      showError(request, response, chain);
    } else if (dispatch == DispatcherType.INCLUDE || response.isCommitted()) {
      // Neither can set a status.
      throw Refusal.unauthenticated();
    } else {
      ServerExchange.of(request).refusal = ANONYMOUS;
      problems.send(request, response, refusal);
    }
  }

  /** Sets the caller if there is a valid token. Returns the answer for when there is not. */
  private Problem authenticate(HttpServletRequest request, TokenVerifier verifier) {
    Authenticated handedOver = Callers.of(request);
    Callers.Voucher voucher = Callers.voucherOf(request);
    try {
      if (handedOver == null) {
        String token = BearerHeader.token(request, maxTokenLength);
        if (token != null) {
          Authenticated caller = verify(verifier, token);
          checkBinding(caller, request);
          Callers.setVerified(request, caller, token);
        }
      } else if (voucher == null) {
        checkHandedOverClaims(handedOver, request);
      } else if (checksSpringSecurity) {
        Callers.clear(request);
        Stream.of(BearerHeader.token(request, maxTokenLength), voucher.token())
            .filter(Objects::nonNull)
            .distinct()
            .forEach(token -> verifyAfterSpringSecurity(verifier, token, request));
        Callers.set(request, handedOver);
      }
      return NO_TOKEN;
    } catch (AppException refused) {
      if (refused instanceof DownstreamFailure) {
        throw refused;
      }
      Problem answer =
          switch (refused.code()) {
            case UNAUTHENTICATED -> challenge(refused, "invalid_token");
            case INVALID_ARGUMENT -> challenge(refused, "invalid_request");
            case UNAVAILABLE -> Problems.of(refused);
            default ->
                throw AppException.wrap(
                    ErrorCode.INTERNAL, "the token could not be verified", refused);
          };
      explain(request, refused);
      return answer;
    }
  }

  /** An application's filter can have these claims from the verifier, which sees no connection. */
  private void checkHandedOverClaims(Authenticated caller, HttpServletRequest request) {
    try {
      checkBinding(caller, request);
    } catch (Refusal unproven) {
      Callers.clear(request);
      throw unproven;
    }
  }

  private void verifyAfterSpringSecurity(
      TokenVerifier verifier, String token, HttpServletRequest request) {
    Authenticated caller = verify(verifier, token);
    if (!TokenBinding.cameWithDpop(caller, token, request)) {
      checkBinding(caller, request);
    }
  }

  private void checkBinding(Authenticated caller, HttpServletRequest request) {
    if (checksBinding) {
      TokenBinding.check(caller, request);
    }
  }

  private static void explain(HttpServletRequest request, AppException refused) {
    boolean isDown = refused.code() == ErrorCode.UNAVAILABLE;
    Refusal why = Refusal.from(refused, isDown ? AuthFailure.UNAVAILABLE : AuthFailure.INVALID);
    ServerExchange.of(request).badToken = why;
    log.debug(
        "token refused",
        "auth_failure",
        why.reason.word(),
        "expected",
        why.expected,
        "found",
        why.found);
  }

  private static Authenticated verify(TokenVerifier verifier, String token) {
    return requireNonNull(verifier.verify(token), "the TokenVerifier returned null");
  }

  private static Problem challenge(AppException refused, String error) {
    return Problems.of(refused)
        .withHeader(HttpHeaders.WWW_AUTHENTICATE, List.of("Bearer error=\"" + error + "\""));
  }

  /** Boot's error controller may speak to anyone; another error page only if it is public. */
  private void showError(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    if (errorPath.equals(
        request.getPathInfo() != null ? request.getPathInfo() : request.getServletPath())) {
      chain.doFilter(request, response);
    } else {
      problems.write(request, response, Problem.of(response.getStatus()));
    }
  }
}
