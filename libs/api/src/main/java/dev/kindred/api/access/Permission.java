package dev.kindred.api.access;

/** What a scope allows, in the order of the letters in a SMART v2 scope. */
public enum Permission {
  CREATE('c'),
  READ('r'),
  UPDATE('u'),
  DELETE('d'),
  SEARCH('s');

  private final char letter;

  Permission(char letter) {
    this.letter = letter;
  }

  public static Permission ofLetter(int letter) {
    for (Permission permission : values()) {
      if (permission.letter == letter) {
        return permission;
      }
    }
    throw new IllegalArgumentException("no permission has the letter " + (char) letter);
  }

  public char letter() {
    return letter;
  }
}
