package dev.kindred.api.bulk;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/**
 * Reads gzip data of any number of members, and fails unless it ends with a whole one. The JDK's
 * reader alone stops in silence at a slow source, a cut header or trailing bytes.
 */
public final class WholeGzip extends GZIPInputStream {
  private boolean isReading;

  public WholeGzip(InputStream packed) throws IOException {
    super(
        new FilterInputStream(packed) {
          /** Makes the reader always look for another member. */
          @Override
          public int available() {
            return 1;
          }
        },
        16 << 10);
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    // The JDK's reader calls this anew for each member, so many empty ones would fill the stack.
    if (isReading || length == 0) {
      return 0;
    }
    int count;
    isReading = true;
    try {
      do {
        count = super.read(into, offset, length);
      } while (count == 0);
    } finally {
      isReading = false;
    }
    // At the end, the checksum covers the bytes that were tried as the next member's header.
    if (count < 0 && crc.getValue() != 0) {
      throw new ZipException("bytes follow the last whole member");
    }
    return count;
  }
}
