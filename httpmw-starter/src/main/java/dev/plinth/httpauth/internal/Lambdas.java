package dev.plinth.httpauth.internal;

import java.io.IOException;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.Handle;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.asm.Type;
import org.springframework.core.io.ClassPathResource;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** What can be learnt of a lambda or a method reference, which does not say what it calls. */
final class Lambdas {
  private static final String MARK = "$$Lambda";

  private static final ClassValue<List<Field>> CAPTURES =
      new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
          return isOne(type)
              ? Stream.of(type.getDeclaredFields()).filter(Field::trySetAccessible).toList()
              : List.of();
        }
      };

  private Lambdas() {}

  static boolean isOne(Class<?> type) {
    return type.isSynthetic() && type.getName().contains(MARK);
  }

  /** The object, and all that it has captured through any number of lambdas. */
  static Stream<Object> withCaptures(Object object) {
    return Stream.concat(
        Stream.of(object),
        CAPTURES.get(object.getClass()).stream()
            .flatMap(field -> Stream.ofNullable(ReflectionUtils.getField(field, object)))
            .flatMap(Lambdas::withCaptures));
  }

  /** The name of the class that a lambda is written in. */
  static String hostOf(Class<?> lambda) {
    return lambda.getName().substring(0, lambda.getName().indexOf(MARK));
  }

  /** The types whose methods with this parameter the class calls or refers to. */
  static Stream<Class<?>> targetsIn(String host, @Nullable ClassLoader loader, Class<?> parameter) {
    Set<String> owners = new TreeSet<>();
    String descriptor = Type.getDescriptor(parameter);
    MethodVisitor calls =
        new MethodVisitor(SpringAsmInfo.ASM_VERSION) {
          @Override
          public void visitMethodInsn(
              int opcode, String owner, String name, String type, boolean onInterface) {
            if (type.contains(descriptor)) {
              owners.add(owner.replace('/', '.'));
            }
          }

          @Override
          public void visitInvokeDynamicInsn(
              String name, String type, Handle bootstrap, Object... arguments) {
            for (Object argument : arguments) {
              if (argument instanceof Handle target) {
                visitMethodInsn(0, target.getOwner(), target.getName(), target.getDesc(), false);
              }
            }
          }
        };
    try {
      new ClassReader(
              new ClassPathResource(host.replace('.', '/') + ".class", loader)
                  .getContentAsByteArray())
          .accept(
              new ClassVisitor(SpringAsmInfo.ASM_VERSION) {
                @Override
                public MethodVisitor visitMethod(
                    int access, String name, String type, String signature, String[] exceptions) {
                  return calls;
                }
              },
              ClassReader.SKIP_DEBUG);
    } catch (IOException | IllegalArgumentException unreadable) {
      // A native image has no class files.
    }
    return owners.stream()
        .filter(owner -> ClassUtils.isPresent(owner, loader))
        .map(owner -> ClassUtils.resolveClassName(owner, loader));
  }
}
