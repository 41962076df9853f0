package dev.kindred.system.rest;

class FamilyMemberHistoryIT extends ResourceContract {
  FamilyMemberHistoryIT() {
    super("FamilyMemberHistory");
  }
}
