package dev.kindred.http;

import io.netty.handler.codec.http.HttpResponseStatus;

/** A status as a Bundle's {@code response.status} has it, such as {@code 201 Created}. */
public final class StatusLine {
  private StatusLine() {}

  public static String of(int status) {
    return HttpResponseStatus.valueOf(status).toString();
  }
}
