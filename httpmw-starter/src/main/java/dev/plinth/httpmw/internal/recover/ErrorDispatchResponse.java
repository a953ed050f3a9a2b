package dev.plinth.httpmw.internal.recover;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The response of an error dispatch in an application with no error page of its own. It can let two
 * answers through: Boot's page with the error's status, and Spring Security's redirect to the
 * log-in. It drops any other answer, so that problem JSON can be sent instead.
 */
final class ErrorDispatchResponse extends ReplaceableResponse {
  private final int errorStatus;
  private final boolean allowsRedirect;
  private boolean hasPage;

  ErrorDispatchResponse(
      HttpServletRequest request,
      HttpServletResponse response,
      ProblemWriter problems,
      boolean allowsPage,
      boolean allowsRedirect) {
    super(request, response, problems);
    this.allowsRedirect = allowsRedirect;
    errorStatus = response.getStatus();
    replaced = !allowsPage;
  }

  boolean isAnswered() {
    return isCommitted() || (hasPage && !replaced) || (allowsRedirect && getStatus() / 100 == 3);
  }

  @Override
  protected void beforeBody() {
    replaced |= getStatus() != errorStatus;
    hasPage = true;
  }

  @Override
  public void flushBuffer() throws IOException {
    if (hasPage) {
      super.flushBuffer();
    }
  }

  @Override
  public void sendError(int status) {
    replaced = true;
  }

  @Override
  public void sendError(int status, @Nullable String message) {
    replaced = true;
  }

  @Override
  public void sendRedirect(String location) throws IOException {
    if (allowsRedirect) {
      super.sendRedirect(location);
    }
  }
}
