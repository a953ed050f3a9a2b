package dev.plinth.httpmw.internal.body;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.Part;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.Enumeration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;

/** Times the container's parsing of a form or an upload, and fails if that was cut off. */
class TimedFormRequest extends HttpServletRequestWrapper {
  private final BodyTimer timer;
  private boolean parametersParsed;

  TimedFormRequest(HttpServletRequest request, BodyTimer timer) {
    super(request);
    this.timer = timer;
  }

  static boolean isForm(HttpServletRequest request) {
    String type = request.getContentType();
    return StringUtils.startsWithIgnoreCase(type, MediaType.APPLICATION_FORM_URLENCODED_VALUE)
        || StringUtils.startsWithIgnoreCase(type, MediaType.MULTIPART_FORM_DATA_VALUE);
  }

  @Override
  public @Nullable String getParameter(String name) {
    parseParameters();
    return super.getParameter(name);
  }

  @Override
  public Map<String, String[]> getParameterMap() {
    parseParameters();
    return super.getParameterMap();
  }

  @Override
  public Enumeration<String> getParameterNames() {
    parseParameters();
    return super.getParameterNames();
  }

  @Override
  public String @Nullable [] getParameterValues(String name) {
    parseParameters();
    return super.getParameterValues(name);
  }

  @Override
  public Collection<Part> getParts() throws IOException, ServletException {
    parse(super::getParts);
    return super.getParts();
  }

  @Override
  public @Nullable Part getPart(String name) throws IOException, ServletException {
    parse(super::getParts);
    return super.getPart(name);
  }

  private void parseParameters() {
    try {
      if (!parametersParsed) {
        parse(super::getParameterMap);
        // Tomcat 10 swallows a failed read, and would let the handler run without the fields.
        super.getParameterMap();
        timer.throwIfExceeded();
        parametersParsed = true;
      }
    } catch (IOException tooSlow) {
      throw new UncheckedIOException(tooSlow);
    }
  }

  /** Jetty's parsers are timed here, and Tomcat's by {@link TomcatTimedInput}. */
  private void parse(JettyFormRead.Parsing parsing) throws IOException {
    JettyFormRead read = JettyFormRead.of(this, parsing);
    if (read != null) {
      timer.time(read);
    }
  }
}
