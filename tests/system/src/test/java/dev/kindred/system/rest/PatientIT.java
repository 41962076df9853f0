package dev.kindred.system.rest;

class PatientIT extends ResourceContract {
  PatientIT() {
    super("Patient");
  }
}
