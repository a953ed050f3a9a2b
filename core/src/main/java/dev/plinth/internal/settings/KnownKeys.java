package dev.plinth.internal.settings;

import static java.util.Objects.requireNonNullElse;
import static java.util.function.Predicate.not;
import static java.util.stream.Collectors.joining;

import java.lang.reflect.Field;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.bind.Name;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.Environment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.util.ReflectionUtils;

/** The keys that a properties record binds, to tell a misspelt key from a real one. */
public final class KnownKeys {

  /**
   * A key as it is set, with the value that is in force.
   *
   * @param known the key of the record that it matches, with {@code *} for a name or an index
   * @param entry the name that stands for that {@code *}, if any
   */
  public record Given(String name, String value, @Nullable String known, String entry) {}

  private static final String ANY_ONE = "*";
  private static final String INDEX = "*#";
  private static final String ANY_REST = "**";

  private final ConfigurationPropertyName root;
  private final List<String> keys = new ArrayList<>();
  private final Set<String> groups = new HashSet<>();

  public KnownKeys(String prefix) {
    root = ConfigurationPropertyName.of(prefix);
  }

  /** Adds the keys of a record, below the prefix that its annotation names. */
  public KnownKeys add(Class<?> record) {
    add(Settings.prefixOf(record), ResolvableType.forClass(record));
    return this;
  }

  private void add(String key, ResolvableType type) {
    Class<?> raw = type.toClass();
    keys.add(key);
    if (raw.isRecord()) {
      groups.add(key);
      for (RecordComponent part : raw.getRecordComponents()) {
        String name = DataObjectPropertyName.toDashedForm(nameOf(part));
        add(key + "." + name, ResolvableType.forType(part.getGenericType()));
      }
    } else if (raw == Map.class) {
      groups.add(key);
      ResolvableType value = type.getGeneric(1);
      add(key + "." + (value.toClass().isRecord() ? ANY_ONE : ANY_REST), value);
    } else if (raw == List.class) {
      add(key + "." + INDEX, type.getGeneric(0));
    }
  }

  /** The annotation is kept on the component's field, and not on the component itself. */
  private static String nameOf(RecordComponent part) {
    Field field = ReflectionUtils.findField(part.getDeclaringRecord(), part.getName());
    Name renamed = field == null ? null : field.getAnnotation(Name.class);
    return renamed == null ? part.getName() : renamed.value();
  }

  /** Every key under the prefix that is set anywhere. */
  public List<Given> given(Environment environment) {
    Iterable<ConfigurationPropertySource> sources = ConfigurationPropertySources.get(environment);
    List<ConfigurationPropertyName> inFiles = new ArrayList<>();
    sources.forEach(source -> inFiles.addAll(isVariables(source) ? List.of() : namesIn(source)));
    Map<String, Given> given = new LinkedHashMap<>();
    for (ConfigurationPropertySource source : sources) {
      for (ConfigurationPropertyName name : namesIn(source)) {
        // In a variable's name, an underscore may stand for a dot or for a hyphen.
        String match = match(name, isVariables(source) ? "" : ".");
        String entry = entryOf(name, match, isVariables(source) ? inFiles : List.of());
        String known = entry == null ? null : match;
        String value = Settings.textOf(source.getConfigurationProperty(name), environment);
        Given key = new Given(name.toString(), value, known, requireNonNullElse(entry, ""));
        given.putIfAbsent(known + join(name, ""), key);
      }
    }
    return List.copyOf(given.values());
  }

  private static boolean isVariables(ConfigurationPropertySource source) {
    return source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource;
  }

  /** A source that cannot list its keys, as a store of secrets may not, is asked for each. */
  private List<ConfigurationPropertyName> namesIn(ConfigurationPropertySource source) {
    if (source instanceof IterableConfigurationPropertySource names) {
      return names.stream().filter(name -> root.equals(name) || root.isAncestorOf(name)).toList();
    }
    var fixed = keys.stream().filter(not(key -> key.contains(ANY_ONE) || groups.contains(key)));
    var names = fixed.map(ConfigurationPropertyName::of);
    return names.filter(name -> source.getConfigurationProperty(name) != null).toList();
  }

  /** Null if Boot would not find it: a name of several words in a variable needs a file's help. */
  private static @Nullable String entryOf(
      ConfigurationPropertyName key,
      @Nullable String known,
      List<ConfigurationPropertyName> files) {
    List<String> parts = List.of(String.valueOf(known).split("\\.", -1));
    int at = parts.indexOf(ANY_ONE);
    if (at < 0) {
      return "";
    }
    String below = pattern(String.join(".", parts.subList(at + 1, parts.size())), "");
    return Stream.concat(files.stream(), Stream.of(key))
        .filter(name -> name.getNumberOfElements() > at)
        .filter(name -> join(key, "").matches(Pattern.quote(join(name.chop(at + 1), "")) + below))
        .map(name -> name.getElement(at, ConfigurationPropertyName.Form.ORIGINAL))
        .findFirst()
        .orElse(null);
  }

  private @Nullable String match(ConfigurationPropertyName name, String dot) {
    String text = join(name, dot);
    // The longest first: with no dots to go by, "issuers.*" would match all that is below it.
    return keys.stream()
        .filter(key -> matches(text, key, dot))
        .max(Comparator.comparingInt(String::length))
        .orElse(null);
  }

  private static boolean matches(String text, String key, String dot) {
    return key.contains(ANY_ONE)
        ? text.matches(pattern(key, dot))
        : text.equals(key.replace("-", "").replace(".", dot));
  }

  private static String join(ConfigurationPropertyName name, String dot) {
    return IntStream.range(0, name.getNumberOfElements())
        .mapToObj(i -> name.getElement(i, ConfigurationPropertyName.Form.UNIFORM).replace(".", ""))
        .collect(joining(dot));
  }

  private static String pattern(String key, String dot) {
    Map<String, String> wildcards = Map.of(INDEX, "\\d+", ANY_REST, ".+", ANY_ONE, "[^.]+");
    return Stream.of(key.split("\\.", -1))
        .map(part -> wildcards.getOrDefault(part, part.replace("-", "")))
        .collect(joining(Pattern.quote(dot)));
  }

  /** Whether a key is a real one. One that only has others below it takes no value itself. */
  public boolean isRead(Given key) {
    return key.known() != null && (key.value().isEmpty() || !groups.contains(key.known()));
  }

  /** The real key that is spelt most like this one. */
  public String nearest(String name) {
    return keys.stream()
        .filter(key -> !groups.contains(key))
        .map(key -> filledIn(key, name))
        .min(Comparator.comparingInt(key -> distance(key, name)))
        .orElse(root.toString());
  }

  /** The key with its wildcards replaced by the parts of the name that stand in their places. */
  private static String filledIn(String key, String name) {
    String[] given = name.split("[.\\[\\]]+", -1);
    String[] parts = key.split("\\.", -1);
    return IntStream.range(0, parts.length)
        .mapToObj(i -> parts[i].equals(ANY_ONE) && i < given.length - 1 ? given[i] : parts[i])
        .collect(joining("."))
        .replace("." + INDEX, "[0]");
  }

  static int distance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j <= b.length(); j++) {
        int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
