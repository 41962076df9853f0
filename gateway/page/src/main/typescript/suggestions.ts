import type { Suggestions } from "./concept-field.js";

export const CONDITIONS: Suggestions = new Map([
  ["Alzheimer's disease", "26929004"],
  ["Asthma", "195967001"],
  ["Breast cancer", "254837009"],
  ["Colon cancer", "363406005"],
  ["Heart attack", "22298006"],
  ["High blood pressure", "38341003"],
  ["High cholesterol", "13644009"],
  ["Lung cancer", "363358000"],
  ["Ovarian cancer", "363443007"],
  ["Pancreatic cancer", "363418001"],
  ["Prostate cancer", "399068003"],
  ["Stroke", "230690007"],
  ["Type 1 diabetes", "46635009"],
  ["Type 2 diabetes", "44054006"],
]);

export const PROCEDURES: Suggestions = new Map([
  ["Colectomy", "23968004"],
  ["Colonoscopy", "73761001"],
  ["Coronary artery bypass", "232717009"],
  ["Hysterectomy", "236886002"],
  ["Mastectomy", "69031006"],
  ["Oophorectomy", "83152002"],
]);
