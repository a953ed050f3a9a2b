package dev.plinth.httpauth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.httpmw.Reply;
import dev.plinth.httpmw.Service;
import dev.plinth.rbac.Identity;
import dev.plinth.rbac.PermissionProvider;
import dev.plinth.rbac.Permissions;
import dev.plinth.rbac.RequiresPermission;
import dev.plinth.rbac.RequiresScope;
import jakarta.annotation.security.DenyAll;
import jakarta.annotation.security.PermitAll;
import jakarta.annotation.security.RolesAllowed;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;
import org.springframework.web.HttpRequestHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.servlet.handler.SimpleUrlHandlerMapping;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.json.JsonMapper;

class RolesTest {
  @RolesAllowed("admin")
  @Retention(RetentionPolicy.RUNTIME)
  @interface AdminOnly {}

  interface Api {
    @RolesAllowed("auditor")
    @GetMapping("/api/inherited")
    String inherited();

    @RolesAllowed("auditor")
    @GetMapping("/api/overridden")
    String overridden();

    @PermitAll
    @GetMapping("/api/both")
    String both();
  }

  interface Generic<T> {
    @RequiresScope("a")
    void generic(T any);
  }

  abstract static class Erased<T> implements Generic<T> {
    @Override
    @GetMapping("/erased")
    public void generic(Object any) {}
  }

  @RestController
  static class Concrete extends Erased<String> {}

  @RolesAllowed("admin")
  static class Plain implements HttpRequestHandler {
    @Override
    public void handleRequest(HttpServletRequest request, HttpServletResponse response) {}
  }

  interface OtherApi {
    @PermitAll
    @GetMapping("/api/lifted")
    void lifted();

    @RolesAllowed("auditor")
    String both();
  }

  @RolesAllowed("owner")
  static class Base {
    @PermitAll
    @GetMapping("/base/lifted")
    void open() {}

    @GetMapping("/base")
    String base() {
      return "";
    }
  }

  @RestController
  @RolesAllowed({"admin", "support"})
  static class Admin extends Base implements Api, OtherApi {
    @GetMapping({"/class", "/open/class"})
    void byClass() {}

    @RolesAllowed("clerk")
    @GetMapping("/method")
    void byMethod() {}

    @PermitAll
    @GetMapping({"/all", "/open/all"})
    void all() {}

    @DenyAll
    @GetMapping("/none")
    void none() {}

    @PermitAll
    @DenyAll
    @GetMapping("/conflict")
    void conflict() {}

    @RolesAllowed({})
    @GetMapping("/empty")
    void empty() {}

    @AdminOnly
    @GetMapping("/meta")
    void meta() {}

    @PermitAll
    @RequiresScope({"a", "b"})
    @GetMapping({"/scopes", "/open/scopes"})
    void scopes() {}

    @Override
    public String inherited() {
      return "";
    }

    @RolesAllowed("clerk")
    @Override
    public String overridden() {
      return "";
    }

    @Override
    public void lifted() {}

    @PermitAll
    @GetMapping("/overload/open")
    void overload(String any) {}

    @GetMapping("/overload")
    void overload() {}

    @GetMapping("/overload/same")
    void overload(Integer any) {}

    @Override
    public String both() {
      return "";
    }
  }

  @RolesAllowed("admin")
  static class Function implements HandlerFunction<ServerResponse> {
    @Override
    public ServerResponse handle(ServerRequest request) {
      return ServerResponse.ok().build();
    }
  }

  @RestController
  static class Rest implements Generic<String> {
    @Override
    @GetMapping("/generic")
    public void generic(String any) {}

    @Bean
    RouterFunction<ServerResponse> routes() {
      return RouterFunctions.route().GET("/function", new Function()).build();
    }

    @Bean
    SimpleUrlHandlerMapping plain() {
      return new SimpleUrlHandlerMapping(Map.of("/plain", new Plain()), 0);
    }

    @GetMapping("/rule/**")
    void ruled() {}

    @GetMapping("/my-scopes")
    Set<String> scopes(Identity caller) {
      return caller.scopes();
    }

    @RequiresPermission(resource = "orders", bit = 0)
    @GetMapping("/read")
    void read() {}

    @RequiresPermission(resource = "orders", bit = 62)
    @GetMapping("/write")
    void write() {}

    @RequiresPermission(resource = "stock", bit = 0)
    @GetMapping("/stock")
    void stock() {}
  }

  @RegisterExtension
  static final Service service =
      new Service(
          List.of(Admin.class, Rest.class, Concrete.class),
          Stream.of(
                  "jwt.secret=" + Service.SECRET,
                  "public-paths=/open/**",
                  "rules[0].path=/rule/roles",
                  "rules[0].roles=admin,support",
                  "rules[1].path=GET /rule/scopes",
                  "rules[1].scopes=a,b",
                  "rules[2].path=/rule/all",
                  "rules[2].roles=clerk",
                  "rules[2].scopes=a",
                  "rules[2].resource=stock",
                  "rules[2].bit=0",
                  "grants[0].role=clerk",
                  "grants[0].resource=orders",
                  "grants[0].bits=0,62",
                  "grants[1].scope=orders:read",
                  "grants[1].resource=orders",
                  "grants[1].bits=0")
              .map(setting -> "plinth.http.auth." + setting)
              .toArray(String[]::new));

  private static String token(String claims) {
    return service.bearer(
        "alice",
        JsonMapper.shared()
            .readValue(claims.replace('`', '"'), new TypeReference<Map<String, Object>>() {}));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      /class          | {`roles`:[`support`]}         |
      /class          | {`roles`:[`Admin`,`clerk`]}   | role admin or support
      /class          | {`scope`:`admin`}             | role admin or support
      /class          | {`roles`:[{`value`:`admin`,`primary`:true}]} |
      /class          | {`roles`:[`clerk`,{`value`:`support`}]} |
      /class          | {`roles`:{`value`:`admin`}}   |
      /class          | {`roles`:[{`value`:`clerk`,`display`:`admin`,`type`:`admin`}]} | role admin or support
      /class          | {`roles`:[{`value`:{`value`:`admin`}},{`admin`:true}]} | role admin or support
      /scopes         | {`permissions`:[{`value`:`a`},{`value`:`b`}]} |
      /scopes         | {`scope`:{`value`:`a`},`scp`:[{`value`:`b`}]} | scope a and b
      /method         | {`roles`:`clerk`}             |
      /method         | {`roles`:`admin`}             | role clerk
      /all            | {}                            |
          /erased         | {}                            | scope a
          /plain          | {}                            | role admin
          /overload       | {}                            | role admin or support
          /overload/same  | {}                            | role admin or support
          /generic        | {}                            | scope a
      /meta           | {`roles`:`admin`}             |
      /meta           | {`roles`:`support`}           | role admin
      /api/inherited  | {`roles`:[`auditor`,`admin`]} |
          /api/inherited  | {`roles`:`auditor`}           | role admin or support
          /api/lifted     | {`roles`:`auditor`}           | role admin or support
          /base/lifted    | {}                            |
      /api/inherited  | {`roles`:`admin`}             | role auditor
      /api/overridden | {`roles`:`clerk`}             |
      /api/overridden | {`roles`:`auditor`}           | role clerk
      /api/both       | {`roles`:`admin`}             | role auditor
      /base           | {`roles`:[`admin`,`owner`]}   |
      /base           | {`roles`:`admin`}             | role owner
      /base           | {`roles`:`owner`}             | role admin or support
      /function       | {`roles`:`admin`}             |
      /function       | {}                            | role admin
      /scopes         | {`scope`:`b a`}               |
      /scopes         | {`scope`:`a`,`roles`:`b`}     | scope b
      /scopes         | {`scope`:`a,b ab`}            | scope a and b
      /rule/roles     | {`roles`:`support`}           |
      /rule/roles     | {`roles`:`clerk`}             | role admin or support
      /rule/scopes    | {`scp`:[`a`,`b`]}             |
      /rule/scopes    | {`scp`:[`b`]}                 | scope a
      /rule/all       | {`roles`:`clerk`,`scp`:`a`,`permissions`:{`stock`:1}} |
      /rule/all       | {`scp`:`a`,`permissions`:{`stock`:1}}       | role clerk
      /rule/all       | {`roles`:`clerk`,`permissions`:{`stock`:1}} | scope a
      /rule/all       | {`roles`:`clerk`,`scp`:`a`}   | bit 0 of stock
      /write          | {`roles`:`clerk`}             |
      /read           | {`roles`:`clerk`}             |
      /read           | {`permissions`:[`orders:read`]} |
      /read           | {`roles`:`orders:read`,`scope`:`clerk`} | bit 0 of orders
      /write          | {`scope`:`orders:read`}       | bit 62 of orders
      /write          | {`scope`:`orders:read`,`permissions`:{`orders`:4611686018427387904}} |
      """)
  void aCallerNeedsWhatTheGuardsAskFor(String path, String claims, String lacking) {
    Reply reply = service.get(path, token(claims));

    assertThat(reply.status()).isEqualTo(lacking == null ? 200 : 403);
    assertThat(service.accessLine().get("lacking")).isEqualTo(lacking);
    if (lacking != null && !lacking.startsWith("bit")) {
      assertThat(service.accessLine())
          .containsEntry("auth_failure", "missing_" + lacking.split(" ", -1)[0]);
      assertThat(reply.problem(403, "PERMISSION_DENIED"))
          .containsEntry("fields", Map.of())
          .containsEntry("detail", "The caller lacks a permission.");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"/none", "/conflict", "/empty"})
  void someLetNobodyIn(String path) {
    service.get(path, token("{`roles`:`admin`}")).problem(403, "PERMISSION_DENIED");
    assertThat(service.accessLine()).containsEntry("auth_failure", "denied");
  }

  @ParameterizedTest
  @CsvSource({"/all,401", "/open/all,200", "/open/class,401", "/open/scopes,401"})
  void permitAllOpensNoPathAndAPublicPathLiftsNoGuard(String path, int status) {
    assertThat(service.get(path).status()).isEqualTo(status);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {`scope`:` a  b `}                            | [`a`,`b`]
      {`scope`:[`a`],`scp`:`b`,`permissions`:[`c d`]} | [`a`,`b`,`c d`]
      {`scope`:{`a`:1},`scp`:[``,true],`permissions`:`c`} | []
      {`permissions`:{`orders`:3}}                  | []
      """)
  void scopesAreTextOrAList(String claims, String scopes) {
    assertThat(service.get("/my-scopes", token(claims)).body()).isEqualTo(scopes.replace('`', '"'));
  }

  @Test
  void groupsAndEntitlementsInTheFormOfScimCanBeRoles() {
    Map<String, Object> claims =
        Map.of(
            "groups", List.of(Map.of("value", "e9e30dba", "display", "Tour Guides")),
            "entitlements", List.of(Map.of("value", "reports")));
    Service.runner()
        .withPropertyValues(
            "plinth.http.auth.enabled=true", "plinth.http.auth.claims.roles=groups,entitlements")
        .run(
            context -> {
              IdentityEnricher enricher = context.getBean(IdentityEnricher.class);
              assertThat(enricher.enrich(new Authenticated("alice", claims), null).roles())
                  .containsExactlyInAnyOrder("e9e30dba", "reports");
            });
  }

  @Test
  void aRequiredClaimCanHaveTheFormOfScimToo() {
    Service.runner()
        .withPropertyValues(
            "plinth.http.auth.jwt.secret=" + Service.SECRET,
            "plinth.http.auth.jwt.required-claims.groups=staff")
        .run(
            context -> {
              TokenVerifier verifier = context.getBean(TokenVerifier.class);
              String staff = token("{`groups`:[{`value`:`staff`}]}").split(" ", -1)[2];
              String guest =
                  token("{`groups`:[{`value`:`a`,`display`:`staff`}]}").split(" ", -1)[2];
              assertThat(verifier.verify(staff).subject()).isEqualTo("alice");
              assertThatThrownBy(() -> verifier.verify(guest))
                  .hasMessage("The token is not valid.");
            });
  }

  @Test
  void grantsAreNeverCachedAndLeaveTheCacheWorking() {
    var mask = new AtomicLong(-1);
    Service.runner()
        .withBean(PermissionProvider.class, () -> (identity, resource) -> mask.get())
        .withPropertyValues(
            "plinth.http.auth.enabled=true",
            "plinth.http.auth.permission-cache.ttl=1m",
            "plinth.http.auth.grants[0].role=clerk",
            "plinth.http.auth.grants[0].resource=r",
            "plinth.http.auth.grants[0].bits=0")
        .run(
            context -> {
              Permissions permissions = context.getBean(Permissions.class);
              Identity alice = Identity.builder("alice").build();
              try (var scope = alice.toBuilder().roles(List.of("clerk")).build().makeCurrent()) {
                assertThat(List.of(permissions.has("r", 0), permissions.has("r", 1)))
                    .containsExactly(true, false);
              }
              mask.set(2);
              try (var scope = alice.makeCurrent()) {
                assertThat(List.of(permissions.has("r", 0), permissions.has("r", 1)))
                    .containsOnly(false);
                permissions.invalidate(alice, "r");
                assertThat(permissions.has("r", 1)).isTrue();
              }
            });
  }
}
