package dev.kindred.api.rest;

import java.io.ByteArrayOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Reads and writes gzip. An instance packs one stream, part by part. */
public final class GzipCodec {
  private static final int BUFFER_BYTES = 16 << 10;

  private final int level;
  private final ByteArrayOutputStream packed = new ByteArrayOutputStream();
  private @Nullable GZIPOutputStream packer;

  /** Takes a level of {@link java.util.zip.Deflater}. */
  public GzipCodec(int level) {
    this.level = level;
  }

  /** Reads any number of members, and fails unless the data ends with a whole one. */
  public static InputStream unpacking(InputStream packed) throws IOException {
    return new AllMembers(packed);
  }

  public static boolean isGzip(byte[] start) {
    return start.length >= 2 && start[0] == 0x1F && start[1] == (byte) 0x8B;
  }

  /** Returns the packed bytes that are ready so far. */
  public byte[] pack(byte[] bytes, boolean last) {
    try {
      if (packer == null) {
        packer =
            new GZIPOutputStream(packed, BUFFER_BYTES) {
              {
                def.setLevel(level);
              }
            };
      }
      packer.write(bytes);
      if (last) {
        packer.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    byte[] part = packed.toByteArray();
    packed.reset();
    return part;
  }

  /**
   * The JDK's reader alone stops in silence at a slow source, a cut header or trailing bytes. That
   * of Commons Compress keeps a header's file name in memory, however long it is.
   */
  private static final class AllMembers extends GZIPInputStream {
    private boolean isReading;

    AllMembers(InputStream packed) throws IOException {
      super(
          new FilterInputStream(packed) {
            /** Makes the reader always look for another member. */
            @Override
            public int available() {
              return 1;
            }
          },
          BUFFER_BYTES);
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
}
