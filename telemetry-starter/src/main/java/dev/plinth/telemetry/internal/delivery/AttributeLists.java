package dev.plinth.telemetry.internal.delivery;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.AttributesBuilder;
import io.opentelemetry.sdk.logs.ReadWriteLogRecord;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import java.util.ArrayList;
import java.util.List;

/**
 * Copies the lists among attribute values. The SDK keeps the application's own list, which may be a
 * view of something much larger, such as a lazy collection that refers to its Hibernate session.
 */
public final class AttributeLists {
  private AttributeLists() {}

  /** Returns the same attributes if none of them is a list. */
  static Attributes copied(Attributes attributes) {
    Attributes copies = copiesOfLists(attributes);
    return copies.isEmpty() ? attributes : attributes.toBuilder().putAll(copies).build();
  }

  /** Returns the record's data, with a copy in the place of each list. */
  public static LogRecordData copied(ReadWriteLogRecord record) {
    LogRecordData data = record.toLogRecordData();
    Attributes copies = copiesOfLists(data.getAttributes());
    return copies.isEmpty() ? data : record.setAllAttributes(copies).toLogRecordData();
  }

  @SuppressWarnings("unchecked") // A key whose value is a list takes any list of the same items.
  private static Attributes copiesOfLists(Attributes attributes) {
    AttributesBuilder copies = Attributes.builder();
    attributes.forEach(
        (key, value) -> {
          if (value instanceof List<?> list) {
            copies.put((AttributeKey<Object>) key, new ArrayList<>(list));
          }
        });
    return copies.build();
  }
}
