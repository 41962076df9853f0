package dev.kindred.system.rest;

import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.GatewayContract;

class RelatedPersonIT extends GatewayContract {
  RelatedPersonIT() {
    super(Stacks.shared().fhir(), "RelatedPerson");
  }
}
