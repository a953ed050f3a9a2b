package dev.plinth.httpmw.internal.recover;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;

/** A body that goes nowhere. */
public final class Discard extends ServletOutputStream {
  @Override
  public void write(int b) {}

  @Override
  public void write(byte[] bytes, int offset, int length) {}

  @Override
  public boolean isReady() {
    return true;
  }

  @Override
  public void setWriteListener(WriteListener listener) {}
}
