package dev.plinth.telemetry.internal.jdbc;

/** The ways of quoting and commenting that differ between databases. */
enum Dialect {
  /** Double quotes hold a name. */
  STANDARD,
  /** Double quotes hold a name, and two slashes start a comment. */
  H2,
  /** SQL Server and SQLite: brackets hold a name, and double quotes hold a name or a value. */
  SQL_SERVER,
  /** MySQL, and any that is not known: double quotes may hold text, and # may start a comment. */
  OTHER;

  static Dialect of(String system) {
    return switch (system) {
      case "postgresql", "oracle.db", "ibm.db2", "derby", "hsqldb" -> STANDARD;
      case "h2database" -> H2;
      case "microsoft.sql_server", "sqlite" -> SQL_SERVER;
      default -> OTHER;
    };
  }
}
