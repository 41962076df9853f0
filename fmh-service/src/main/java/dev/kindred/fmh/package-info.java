/** The service for FamilyMemberHistory and List. */
package dev.kindred.fmh;
