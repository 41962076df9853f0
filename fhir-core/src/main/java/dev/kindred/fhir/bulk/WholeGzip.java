package dev.kindred.fhir.bulk;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/**
 * Reads gzip data of any number of members, and fails unless it ends with a whole one. The JDK's
 * reader alone stops in silence at a slow source, a cut header or trailing bytes.
 */
final class WholeGzip extends GZIPInputStream {
  WholeGzip(InputStream packed) throws IOException {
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
    int count = super.read(into, offset, length);
    // At the end, the checksum covers the bytes that were tried as the next member's header.
    if (count < 0 && crc.getValue() != 0) {
      throw new ZipException("bytes follow the last whole member");
    }
    return count;
  }
}
