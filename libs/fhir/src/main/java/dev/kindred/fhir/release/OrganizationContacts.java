package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;

/** R5 keeps an organization's own telecoms and addresses in a contact with no name or purpose. */
final class OrganizationContacts {
  private OrganizationContacts() {}

  static ObjectNode split(ObjectNode part) {
    ObjectNode older = Json.object();
    for (JsonNode contact : part.path("contact")) {
      if (contact.has("purpose") || contact.has("name")) {
        ObjectNode party = Fragments.only(contact, "extension", "purpose", "telecom", "address");
        Fragments.setOrRemove(party, "name", contact.path("name").path(0));
        Fragments.add(older, "contact", party);
      } else {
        contact.path("telecom").forEach(telecom -> Fragments.add(older, "telecom", telecom));
        Fragments.add(older, "address", contact.path("address"));
      }
    }
    return older;
  }

  static ObjectNode join(ObjectNode part) {
    ObjectNode newer = Json.object();
    ObjectNode own = Fragments.only(part, "telecom");
    Fragments.setOrRemove(own, "address", part.path("address").path(0));
    Fragments.add(newer, "contact", own);
    part.path("address")
        .valueStream()
        .skip(1)
        .forEach(address -> Fragments.add(newer, "contact", Json.object().set("address", address)));
    for (JsonNode party : part.path("contact")) {
      if (!party.has("modifierExtension")) {
        Fragments.add(newer, "contact", contact(party));
      }
    }
    return newer;
  }

  /** R5 bars what is for home use (org-3, org-4), which R4 allowed in a contact. */
  private static ObjectNode contact(JsonNode party) {
    ObjectNode contact = Fragments.only(party, "extension", "purpose");
    Fragments.add(contact, "name", party.path("name"));
    party
        .path("telecom")
        .valueStream()
        .filter(telecom -> !isHome(telecom))
        .forEach(telecom -> Fragments.add(contact, "telecom", telecom));
    if (!isHome(party.path("address"))) {
      Fragments.setOrRemove(contact, "address", party.path("address"));
    }
    return contact;
  }

  private static boolean isHome(JsonNode place) {
    return place.path("use").asText().equals("home");
  }
}
