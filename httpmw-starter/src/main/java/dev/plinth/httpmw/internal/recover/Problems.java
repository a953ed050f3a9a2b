package dev.plinth.httpmw.internal.recover;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.httpmw.internal.Problem;
import dev.plinth.internal.compat.LibraryNames;
import dev.plinth.logz.internal.FieldRules;
import dev.plinth.rbac.internal.Refusal;
import dev.plinth.xerrors.AppException;
import dev.plinth.xerrors.ErrorCode;
import dev.plinth.xerrors.internal.DownstreamFailure;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.web.ErrorResponse;
import org.springframework.web.bind.MissingMatrixVariableException;
import org.springframework.web.bind.UnsatisfiedServletRequestParameterException;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.context.request.async.AsyncRequestTimeoutException;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.servlet.NoHandlerFoundException;
import org.springframework.web.servlet.resource.NoResourceFoundException;

/** Decides what the caller is told of an exception. */
public final class Problems {
  private static final int MAX_CAUSES = 32;
  private static final Pattern FRAMEWORKS = Pattern.compile(LibraryNames.WEB_FRAMEWORKS);

  /** The exception inside any wrappers that only carried it across a thread or an interface. */
  public static Throwable unwrap(Throwable thrown) {
    return chain(thrown).filter(link -> !isWrapper(link)).findFirst().orElse(thrown);
  }

  private static boolean isWrapper(Throwable link) {
    return link.getCause() != null
        && (link.getClass() == ServletException.class
            || link instanceof CompletionException
            || link instanceof ExecutionException
            || link instanceof UndeclaredThrowableException
            || ((link instanceof IOException || link instanceof UncheckedIOException)
                && chain(link).anyMatch(DownstreamFailure.class::isInstance)));
  }

  static Stream<Throwable> chain(Throwable thrown) {
    return Stream.iterate(thrown, Objects::nonNull, Throwable::getCause).limit(MAX_CAUSES);
  }

  /** The problem that an unwrapped exception stands for; null if it is unexpected. */
  static @Nullable Problem expected(Throwable failure) {
    if (failure instanceof DownstreamFailure downstream) {
      return switch (DownstreamFailure.effectOf(downstream)) {
        case FAILED -> Problem.of(502, "A service that this one depends on failed.");
        case NOT_CALLED -> Problem.of(503, "A service that this one depends on is unavailable.");
        case TIMED_OUT ->
            Problem.of(504, "A service that this one depends on did not answer in time.");
      };
    }
    if (failure instanceof AppException error) {
      return of(error);
    }
    Problem input = InputProblems.of(failure);
    if (input != null) {
      return input;
    }
    if (failure instanceof ErrorResponse response) {
      return of(response);
    }
    ResponseStatus declared =
        AnnotatedElementUtils.findMergedAnnotation(failure.getClass(), ResponseStatus.class);
    return declared == null ? null : said(declared.code().value(), declared.reason());
  }

  /** The names of the fields, parameters or headers that an unwrapped exception finds invalid. */
  public static List<String> invalidFields(Throwable failure) {
    if (failure instanceof UnsatisfiedServletRequestParameterException unsatisfied) {
      return unsatisfied.getParamConditionGroups().stream().flatMap(Stream::of).distinct().toList();
    }
    if (failure instanceof MissingMatrixVariableException missing) {
      return List.of(missing.getVariableName());
    }
    // The fields of an AppException are its context, and are logged with it.
    Problem input =
        chain(failure).anyMatch(AppException.class::isInstance) ? null : InputProblems.of(failure);
    return input == null ? List.of() : List.copyOf(input.fields().keySet());
  }

  /** Whether it is the framework's verdict on a request, with no stack worth reading. */
  static boolean isRoutine(Throwable failure, Problem problem) {
    return failure instanceof Refusal
        || failure instanceof AsyncRequestTimeoutException
        || InputProblems.ofContainer(failure) != null
        || (problem.status() < 500
            && failure.getClass() != ResponseStatusException.class
            && FRAMEWORKS.matcher(failure.getClass().getName()).matches());
  }

  /** What a caller may know of an error: all of it, unless the code is INTERNAL. */
  public static Problem of(AppException error) {
    return error.code() == ErrorCode.INTERNAL
        ? Problem.UNEXPECTED
        : Problem.of(Problem.statusOf(error.code()), requireNonNullElse(error.getMessage(), ""))
            .withFields(FieldRules.current().masked(error.fields()));
  }

  private static Problem of(ErrorResponse response) {
    boolean noRoute =
        response instanceof NoResourceFoundException || response instanceof NoHandlerFoundException;
    String detail = noRoute ? "There is nothing at this path." : response.getBody().getDetail();
    Problem problem = said(response.getStatusCode().value(), detail);
    for (Map.Entry<String, List<String>> header : response.getHeaders().headerSet()) {
      problem = problem.withHeader(header.getKey(), header.getValue());
    }
    return problem;
  }

  /** Text that comes with a 5xx is often an exception's, so only that of a 4xx is passed on. */
  static Problem said(int status, @Nullable String text) {
    return status < 500 && text != null && !text.isBlank()
        ? Problem.of(status, text)
        : Problem.of(status);
  }
}
