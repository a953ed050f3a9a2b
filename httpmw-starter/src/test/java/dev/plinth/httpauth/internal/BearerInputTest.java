package dev.plinth.httpauth.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.testing.Inputs;
import dev.plinth.xerrors.AppException;
import dev.plinth.xerrors.ErrorCode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.springframework.mock.web.MockHttpServletRequest;

/** A header gives a token only if it fits RFC 6750's grammar, and else none or a refusal. */
public class BearerInputTest {
  private static final int MAX_LENGTH = 8_192;

  @Provide
  Arbitrary<String> texts() {
    return Inputs.madeOf(
        "Bearer ",
        "bEARER ",
        "Bearer",
        "Basic ",
        "abc",
        "a.b-c_d~+/",
        "=",
        " ",
        "\t",
        ",",
        "é",
        "\u2003");
  }

  /** For Jazzer. */
  public static void fuzzerTestOneInput(byte[] input) throws Exception {
    new BearerInputTest().holds(new String(input, UTF_8));
  }

  @Property(seed = "1", tries = 3_000)
  void holds(@ForAll("texts") String text) throws Exception {
    var request = new MockHttpServletRequest();
    request.addHeader("Authorization", text);
    Matcher grammar = Pattern.compile("(?i)bearer +([a-z0-9._~+/-]+=*)").matcher(text);
    String token;
    try {
      token = BearerHeader.token(request, MAX_LENGTH);
    } catch (AppException refused) {
      assertThat(refused.code()).isEqualTo(ErrorCode.UNAUTHENTICATED);
      token = null;
    }

    assertThat(token)
        .isEqualTo(
            grammar.matches() && grammar.group(1).length() <= MAX_LENGTH ? grammar.group(1) : null);
  }

  @Test
  void onlySpacesMayStandBeforeTheToken() {
    var request = new MockHttpServletRequest();
    request.addHeader("Authorization", "Bearer \tabc");

    assertThatThrownBy(() -> BearerHeader.token(request, MAX_LENGTH))
        .hasMessage("The token is malformed.");
  }
}
