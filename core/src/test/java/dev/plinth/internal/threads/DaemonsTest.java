package dev.plinth.internal.threads;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class DaemonsTest {
  private static final ThreadLocal<String> USER = new InheritableThreadLocal<>();

  @Test
  void aBackgroundThreadKeepsNoThreadLocalOfTheRequestThatStartedIt() throws Exception {
    USER.set("alice");
    var read = new FutureTask<>(USER::get);
    Daemons.named("test").newThread(read).start();
    USER.remove();
    assertThat(read.get()).isNull();
  }
}
