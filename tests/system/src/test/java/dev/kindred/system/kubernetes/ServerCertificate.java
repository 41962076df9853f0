package dev.kindred.system.kubernetes;

import dev.kindred.system.harness.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** The PEM files of a new, self-signed certificate that names 127.0.0.1 alone. */
record ServerCertificate(Path certificate, Path key) {
  private static final String OPTIONS =
      "-genkeypair -alias server -keyalg RSA -dname CN=test -ext san=ip:127.0.0.1 -startdate -1d"
          + " -storepass throwaway";

  static ServerCertificate create(Path folder) throws IOException, GeneralSecurityException {
    Path file = Files.createDirectories(folder).resolve("server.p12");
    List<String> keytool = new ArrayList<>();
    keytool.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    keytool.addAll(List.of(OPTIONS.split(" ", -1)));
    keytool.addAll(List.of("-keystore", file.toString()));
    Tools.run(keytool).expectSuccess();
    char[] password = "throwaway".toCharArray();
    KeyStore store = KeyStore.getInstance(file.toFile(), password);
    return new ServerCertificate(
        write(folder.resolve("ca.crt"), "CERTIFICATE", store.getCertificate("server").getEncoded()),
        write(
            folder.resolve("server.key"),
            "PRIVATE KEY",
            store.getKey("server", password).getEncoded()));
  }

  private static Path write(Path file, String label, byte[] der) throws IOException {
    String text = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
    return Files.writeString(
        file, "-----BEGIN " + label + "-----\n" + text + "\n-----END " + label + "-----\n");
  }
}
