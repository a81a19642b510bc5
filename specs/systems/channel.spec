-- A FIFO channel that holds at most `capacity` messages.

spec* CHANNEL
  pr NAT .
  sort Message .
  op capacity : -> Nat .

  state Sys .
  observe buffer : List{Message} initially nil .
  observe sent : List{Message} initially nil .
  observe received : List{Message} initially nil .

  action send(M : Message) when length(buffer) < capacity
    buffer := append(buffer, M) .
    sent := append(sent, M) .
  fair action receive when buffer ≠ nil
    buffer := tail(buffer) .
    received := append(received, head(buffer)) .
