package dev.kindred.store.records;

import java.util.Arrays;

/** What made a version. The codes stand in the database and never change. */
public enum Change {
  CREATE(1, "POST", 201),
  CREATE_BY_PUT(2, "PUT", 201),
  UPDATE(3, "PUT", 200),
  // A history holds the whole record that a patch made, which a client would replay as a PUT.
  PATCH(4, "PUT", 200),
  DELETE(5, "DELETE", 204);

  private final int code;
  private final String method;
  private final int status;

  Change(int code, String method, int status) {
    this.code = code;
    this.method = method;
    this.status = status;
  }

  static Change ofCode(int code) {
    return Arrays.stream(values()).filter(change -> change.code == code).findFirst().orElseThrow();
  }

  public String method() {
    return method;
  }

  public int status() {
    return status;
  }
}
