-- MSI caches over one memory word. A write invalidates the other copies.

spec* MSI
  sorts Core Word .
  data Mode = invalid | shared | modified .
  op blank : -> Word .
  var D : Core .

  state Sys .
  observe mode(C : Core) : Mode initially invalid .
  observe copy(C : Core) : Word .
  observe memory : Word initially blank .
  observe latest : Word initially blank .  -- the last word written, for the theorems alone

  action fetch(C : Core) when mode(C) = invalid ∧ (∀ D . mode(D) ≠ modified)
    mode(C) := shared .
    copy(C) := memory .
  action flush(C : Core) when mode(C) = modified
    mode(C) := shared .
    memory := copy(C) .
  action write(C : Core, W : Word) when mode(C) ≠ invalid
    mode(D) := if D = C then modified else invalid fi .
    copy(C) := W .
    latest := W .
  action drop(C : Core) when mode(C) = shared
    mode(C) := invalid .
