package dev.kindred.system.rest;

import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.GatewayContract;

class FamilyMemberHistoryIT extends GatewayContract {
  FamilyMemberHistoryIT() {
    super(Stacks.shared().fhir(), "FamilyMemberHistory");
  }
}
