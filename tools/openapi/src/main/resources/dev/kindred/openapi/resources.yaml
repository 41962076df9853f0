# What stands where FHIR allows a resource of any type. Anywhere else, that is the open schema Resource.

# One of the stored types or of `also`, by resourceType. A type that a release lacks is left out there.
# With `others`, any further type is an OtherResource, whose elements are not checked.
unions:
  StoredResource:
    text: A match, a record that was included with it, or notes on the search.
    also: [OperationOutcome]
  EntryResource:
    text: What an entry of a Bundle holds. A patch is a Parameters or a Binary, and a search's reply a Bundle.
    also: [OperationOutcome, Parameters, Binary, Bundle, SubscriptionStatus]
    others: true

# The schema of an element, by its path.
elements:
  Bundle.entry.resource: EntryResource
  Bundle.entry.response.outcome: OperationOutcome
