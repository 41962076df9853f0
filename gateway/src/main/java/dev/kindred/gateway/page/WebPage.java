package dev.kindred.gateway.page;

import dev.kindred.api.rest.FhirReply;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;

/** The web page. Its files hold no records, so they need no token. */
@Singleton
public class WebPage {
  private static final String FOLDER = "/page/";

  /** Only the page's own files run, and no text becomes markup but through its one policy. */
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; base-uri 'none';"
          + " form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script';"
          + " trusted-types xml; connect-src 'self'";

  private final PageFiles files = new PageFiles();
  private final SignIn signIn;

  WebPage(SignIn signIn) {
    this.signIn = signIn;
  }

  public static boolean isAt(String path) {
    return path.equals("/") || path.startsWith(FOLDER);
  }

  public Uni<FhirReply> answer(String path) {
    if (path.equals(FOLDER + "sign-in.json")) {
      return signIn.settings();
    }
    if (!path.equals("/")) {
      return files.get(path.substring(FOLDER.length()));
    }
    return signIn
        .tokenOrigin()
        .map(origin -> origin.map(other -> POLICY + " " + other).orElse(POLICY))
        .chain(
            policy ->
                files.index().map(index -> index.withHeader("Content-Security-Policy", policy)))
        .map(index -> index.withHeader("Referrer-Policy", "same-origin"));
  }
}
