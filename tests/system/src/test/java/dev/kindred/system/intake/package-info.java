/** Other systems' feeds, and the merging of patients. */
package dev.kindred.system.intake;
