/** Reads and writes the exchange formats: PED, CanRisk, Phenopackets and JSON. */
package dev.kindred.pedigree.exchange;
