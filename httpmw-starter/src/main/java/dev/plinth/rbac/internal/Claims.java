package dev.plinth.rbac.internal;

import java.util.AbstractMap;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Claims that nothing can change, so that one copy serves every request with the same token. */
public final class Claims extends AbstractMap<String, Object> {
  private final Map<String, Object> entries;

  /** The roles that Spring Security has given the caller. No claim, so no token can forge them. */
  public final List<String> grantedRoles;

  private Claims(Map<String, Object> entries, List<String> grantedRoles) {
    this.grantedRoles = grantedRoles;
    this.entries = Collections.unmodifiableMap(entries);
  }

  /** A copy at every depth, without null values. */
  public static Claims copyOf(Map<?, ?> claims) {
    if (claims instanceof Claims frozen) {
      return frozen;
    }
    Map<String, Object> copy = new LinkedHashMap<>();
    claims.forEach(
        (name, value) -> {
          if (value != null) {
            copy.put(String.valueOf(name), freeze(value));
          }
        });
    return new Claims(copy, List.of());
  }

  public Claims withGrantedRoles(List<String> roles) {
    return new Claims(entries, List.copyOf(roles));
  }

  private static Object freeze(Object value) {
    if (value instanceof Map<?, ?> map) {
      return copyOf(map);
    }
    if (value instanceof Object[] array) {
      return freeze(Arrays.asList(array));
    }
    return value instanceof Collection<?> items
        ? items.stream().filter(Objects::nonNull).map(Claims::freeze).toList()
        : value;
  }

  /** The claim of this name, or else at this dotted path, as in {@code realm_access.roles}. */
  public static @Nullable Object find(Map<?, ?> claims, String name) {
    Object value = claims.get(name);
    for (int dot = name.indexOf('.'); value == null && dot >= 0; dot = name.indexOf('.', dot + 1)) {
      if (claims.get(name.substring(0, dot)) instanceof Map<?, ?> inner) {
        value = find(inner, name.substring(dot + 1));
      }
    }
    return value;
  }

  /**
   * Returns the {@code value} of an item such as {@code {"value": "admin"}}, and an item that is no
   * object as it is. RFC 9068 takes that form of roles, groups and entitlements from SCIM.
   */
  public static @Nullable Object scimValue(@Nullable Object item) {
    return item instanceof Map<?, ?> attribute ? attribute.get("value") : item;
  }

  @Override
  public @Nullable Object get(@Nullable Object name) {
    return entries.get(name);
  }

  @Override
  public Set<Map.Entry<String, Object>> entrySet() {
    return entries.entrySet();
  }
}
