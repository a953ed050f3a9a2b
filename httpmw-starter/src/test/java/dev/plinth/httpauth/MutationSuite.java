package dev.plinth.httpauth;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.platform.engine.CancellationToken;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;

/** The tests for PIT, a class at a time. By itself it would start a server for every method. */
class MutationSuite {
  static Stream<String> classes() {
    return Stream.of(
            "httpauth.AuthenticationTest",
            "httpauth.BoundTokenTest",
            "httpauth.FirebaseTest",
            "httpauth.ForeignGuardsTest",
            "httpauth.FunctionalTest",
            "httpauth.IssuerShapeTest",
            "httpauth.OwnPartsTest",
            "httpauth.PathMatchingTest",
            "httpauth.PrincipalTest",
            "httpauth.RefusalTest",
            "httpauth.RolesTest",
            "httpauth.SwitchesTest",
            "httpauth.TenantTest",
            "httpauth.TokenSizeTest",
            "httpauth.TokenTest",
            "httpauth.internal.BearerInputTest",
            "httpauth.internal.token.KeysAndCacheTest",
            "httpmw.StoredFormatTest",
            "httpmw.autoconfigure.AuthAutoConfigurationTest",
            "rbac.PermissionsTest",
            "rbac.internal.masks.CachingPermissionsTest",
            "rbac.internal.masks.MaskInputTest")
        .filter(Pattern.compile(System.getProperty("mutation.tests", "")).asPredicate());
  }

  @ParameterizedTest
  @MethodSource("classes")
  void passes(String name) {
    CancellationToken stop = CancellationToken.create();
    var results =
        new SummaryGeneratingListener() {
          @Override
          public void executionFinished(TestIdentifier test, TestExecutionResult result) {
            super.executionFinished(test, result);
            // One failure kills the mutant, and the rest may each wait for a timeout.
            if (result.getStatus() == TestExecutionResult.Status.FAILED) {
              stop.cancel();
            }
          }
        };
    var request =
        LauncherDiscoveryRequestBuilder.request()
            .selectors(DiscoverySelectors.selectClass("dev.plinth." + name));
    LauncherFactory.create()
        .execute(request.forExecution().listeners(results).cancellationToken(stop).build());

    assertThat(results.getSummary().getFailures()).isEmpty();
    assertThat(results.getSummary().getTestsSucceededCount()).isPositive();
  }
}
