package dev.plinth.telemetry.internal.jdbc;

import static io.opentelemetry.api.common.AttributeKey.stringKey;

import dev.plinth.internal.conventions.HttpConventions;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.AttributesBuilder;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the kind, the server and the name of a database from its JDBC URL. A password may be
 * anywhere in a URL of an unknown form, so such a URL gives only the kind.
 */
final class JdbcUrls {
  static final AttributeKey<String> SYSTEM = stringKey("db.system.name");
  private static final AttributeKey<String> NAMESPACE = stringKey("db.namespace");

  private static final String NAME = "(?<name>[\\w.$-]{1,128})";
  private static final String HOST = "(?:[\\w.-]{1,253}|\\[[0-9a-fA-F:]+])";
  private static final String HOSTS =
      "(?<host>%s)(?:\\\\\\w+)?(?::(?<port>\\d{1,5}))?(?<others>(?:,%s(?::\\d{1,5})?){0,50})"
          .formatted(HOST, HOST);

  private static final Pattern KIND =
      Pattern.compile(
          "jdbc:(?:(?:tc|p6spy|otel|aws-wrapper|aws-dsql|log4jdbc):)?(\\w+):(.*)", Pattern.DOTALL);
  private static final Pattern SERVER =
      Pattern.compile(
          "(?:[a-z]+:){0,3}//(?<user>[^=,]*@(?=.*[:/]))?" + HOSTS + "(?:/" + NAME + "?)?");
  private static final Set<String> ALLOW_USER_BEFORE_HOST =
      Set.of("mysql", "mariadb", "postgresql", "clickhouse");
  private static final Set<String> EMBEDDED = Set.of("h2", "hsqldb", "derby", "sqlite");
  private static final Pattern FILE =
      Pattern.compile("(?:mem:|memory:|file:)?(?:[\\w.~:/\\\\ -]*[/\\\\])?" + NAME);
  private static final Pattern LOCAL_NAME = Pattern.compile(NAME);

  private static final Pattern OPTION_THAT_MAY_HOLD_AT_SIGN =
      Pattern.compile(
          "(?i)[?;&](?:user|username|uid|\\w*password|pwd|application_?name|serverSpn)=[^;&]*");
  private static final Pattern SECRET_KEY = Pattern.compile("(?i)pass|pwd|secret|token");
  private static final Pattern DATABASE_OPTION =
      Pattern.compile("(?i);database(?:Name)?=" + NAME + "(?:;|$)");
  private static final Pattern FAILOVER_OPTION = Pattern.compile("(?i);failoverPartner=[^;]");

  private static final Pattern ORACLE =
      Pattern.compile("\\w+:(?:[^/@]*/(?:\"[^\"]*\"|[^@\"]*))?@(?<target>[^@?]*)(?:\\?[^@]*)?");
  private static final Pattern ORACLE_SERVER =
      Pattern.compile("(?=.*[:/])(?:(?:tcps?:)?//)?" + HOSTS + "(?:[/:]" + NAME + ")?");
  private static final Pattern ORACLE_HOST = oracleParameter("host", "(" + HOST + ")");
  private static final Pattern ORACLE_PORT = oracleParameter("port", "(\\d{1,5})");
  private static final Pattern ORACLE_SERVICE = oracleParameter("service_name|sid", NAME);

  static Attributes describe(String url) {
    Matcher kind = KIND.matcher(url);
    if (!kind.matches()) {
      return Attributes.of(SYSTEM, "other_sql");
    }
    String driver = kind.group(1);
    AttributesBuilder out = Attributes.builder().put(SYSTEM, system(driver));
    if (driver.equals("oracle")) {
      readOracle(kind.group(2), out);
    } else {
      read(driver, kind.group(2), out);
    }
    return out.build();
  }

  /** Returns a URL that names the same kind of database and nothing else. */
  static String kindOnly(String url) {
    Matcher kind = KIND.matcher(url);
    return kind.matches() ? "jdbc:" + kind.group(1) + ":" : "";
  }

  private static void read(String driver, String rest, AttributesBuilder out) {
    String place = rest.split("[?;]", 2)[0];
    String options = rest.substring(place.length());
    if (!place.contains("//")) {
      Matcher local = (EMBEDDED.contains(driver) ? FILE : LOCAL_NAME).matcher(place);
      if (local.matches() && (EMBEDDED.contains(driver) || driver.equals("postgresql"))) {
        out.put(NAMESPACE, local.group("name"));
      }
      return;
    }
    // In "//user:pass?word@host", what seems to end the place is within the password.
    String otherOptions =
        place.contains("@")
            ? options
            : OPTION_THAT_MAY_HOLD_AT_SIGN.matcher(options).replaceAll("");
    if (otherOptions.contains("@")) {
      return;
    }
    Matcher server = SERVER.matcher(place);
    boolean isUnderstood =
        server.matches()
            && (server.group("user") == null || ALLOW_USER_BEFORE_HOST.contains(driver));
    if (isUnderstood) {
      putServerAndName(server, !FAILOVER_OPTION.matcher(options).find(), out);
    }
    Matcher database = DATABASE_OPTION.matcher(options);
    if ((isUnderstood || place.equals("//")) && database.find()) {
      // On SQL Server, only braces let a password hold a semicolon. Other drivers have other ways.
      String before = options.substring(0, database.start());
      boolean mayBeInPassword =
          driver.equals("sqlserver") ? before.contains("{") : SECRET_KEY.matcher(before).find();
      if (!mayBeInPassword) {
        out.put(NAMESPACE, database.group("name"));
      }
    }
  }

  private static void readOracle(String rest, AttributesBuilder out) {
    Matcher url = ORACLE.matcher(rest);
    if (!url.matches()) {
      return;
    }
    String target = url.group("target").strip();
    Matcher server = ORACLE_SERVER.matcher(target);
    if (server.matches()) {
      putServerAndName(server, true, out);
    } else if (target.startsWith("(")) {
      List<String> hosts = distinctValues(ORACLE_HOST, target);
      List<String> ports = distinctValues(ORACLE_PORT, target);
      if (hosts.size() == 1) {
        putServer(hosts.get(0), ports.size() == 1 ? ports.get(0) : null, out);
      }
      List<String> services = distinctValues(ORACLE_SERVICE, target);
      if (services.size() == 1) {
        out.put(NAMESPACE, services.get(0));
      }
    }
  }

  private static Pattern oracleParameter(String names, String value) {
    return Pattern.compile("(?i)\\(\\s*(?:" + names + ")\\s*=\\s*" + value + "\\s*\\)");
  }

  private static List<String> distinctValues(Pattern parameter, String description) {
    return parameter.matcher(description).results().map(one -> one.group(1)).distinct().toList();
  }

  /** The driver does not say which of several hosts it has reached, so then none is named. */
  private static void putServerAndName(Matcher url, boolean hasNoStandby, AttributesBuilder out) {
    if (hasNoStandby && url.group("others").isEmpty()) {
      putServer(url.group("host"), url.group("port"), out);
    }
    if (url.group("name") != null) {
      out.put(NAMESPACE, url.group("name"));
    }
  }

  private static void putServer(String host, @Nullable String port, AttributesBuilder out) {
    out.put(HttpConventions.SERVER_ADDRESS, host.replaceAll("[\\[\\]]", ""));
    if (port != null) {
      out.put(HttpConventions.SERVER_PORT, Long.valueOf(port));
    }
  }

  private static String system(String driver) {
    return switch (driver) {
      case "postgresql",
          "mysql",
          "mariadb",
          "sqlite",
          "derby",
          "hsqldb",
          "clickhouse",
          "trino",
          "firebirdsql" ->
          driver;
      case "h2" -> "h2database";
      case "oracle" -> "oracle.db";
      case "sqlserver" -> "microsoft.sql_server";
      case "db2" -> "ibm.db2";
      case "sap" -> "sap.hana";
      default -> "other_sql";
    };
  }
}
