----------------------------- MODULE Properties -----------------------------
EXTENDS Backpressure

MutedInv     == \A c \in muted : c \notin free
UnmutableInv == \A c \in muted : c \notin overloaded /\ c \notin pinned
MuteMapInv   == \A c \in muted : \E d \in Cowns : c \in mutedBy[d]
MuteSetInv   == \A c \in Cowns \ overloaded : mutedBy[c] = {}
RefcountInv  == \A c \in Cowns : demand[c] >= 0

\* The two assertions: a behaviour has all its cowns when it runs, and leaves wanting none.
AssertAction   == \A b \in Behaviours : stage[b] = "running" => wanted[b] = {}
AssertComplete == \A b \in Behaviours : stage[b] = "releasing" => wanted[b] = {}

Termination  == <>Finished
RefcountDrop == <>[](\A c \in Cowns : demand[c] = 0)

\* True, although the model is about muting.
NeverMuted == muted = {} /\ \A c \in Cowns : mutedBy[c] = {}

\* False: a behaviour can blame a cown. It then has nothing to mute.
NeverMutor == \A b \in Behaviours : blamed[b] = None
=============================================================================
