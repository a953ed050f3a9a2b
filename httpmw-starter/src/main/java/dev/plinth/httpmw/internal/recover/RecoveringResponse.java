package dev.plinth.httpmw.internal.recover;

import dev.plinth.httpmw.internal.ServerExchange;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes sendError give problem JSON, and reset keep Plinth's headers. It buffers nothing. */
final class RecoveringResponse extends ReplaceableResponse {
  private static final Pattern OURS =
      Pattern.compile("x-(request|correlation|trace)-id|access-control-.*|vary|x-ratelimit-.*");

  RecoveringResponse(
      HttpServletRequest request, HttpServletResponse response, ProblemWriter problems) {
    super(request, response, problems);
  }

  @Override
  public void sendError(int status) throws IOException {
    sendError(status, null);
  }

  @Override
  public void sendError(int status, @Nullable String message) throws IOException {
    if (status < 400 || isCommitted()) {
      response.sendError(status, message);
    } else if (problems.leavesToErrorPage(request, status)
        || problems.pages().get().mayRedirect(request, status)) {
      ServerExchange.of(request).awaitsErrorPage = true;
      response.sendError(status, message);
    } else {
      problems.send(request, response, Problems.said(status, message).withMessage(message));
      response.getOutputStream().close();
      replaced = true;
    }
  }

  @Override
  protected void beforeBody() {
    ServerExchange.of(request).hasBody = true;
  }

  @Override
  public void reset() {
    ProblemWriter.reset(response, (name, value) -> OURS.matcher(name).matches());
  }
}
