#include "device/studies/mailbox.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

namespace wigner {

void doze() { std::this_thread::sleep_for(std::chrono::microseconds(200)); }

void Mailbox::send(int rank, Tag tag, std::string bytes) {
  Sending& sending = sending_.emplace_back(Sending{MPI_REQUEST_NULL, std::move(bytes)});
  MPI_Issend(sending.bytes.data(), static_cast<int>(sending.bytes.size()), MPI_BYTE, rank,
             static_cast<int>(tag), ranks_.handle(), &sending.request);
}

void Mailbox::collect() {
  if (ranks_.size() == 1) return;
  sending_.remove_if([](Sending& sending) {
    int done = 0;
    MPI_Test(&sending.request, &done, MPI_STATUS_IGNORE);
    return done != 0;
  });
  while (true) {
    int found = 0, size = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, ranks_.handle(), &found, &status);
    if (found == 0) return;
    MPI_Get_count(&status, MPI_BYTE, &size);
    Message& message = arrived_.emplace_back(
        Message{status.MPI_SOURCE, static_cast<Tag>(status.MPI_TAG), std::string(size, '\0')});
    MPI_Recv(message.bytes.data(), size, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG,
             ranks_.handle(), MPI_STATUS_IGNORE);
  }
}

void Mailbox::finish_sending() {
  for (collect(); !sending_.empty(); collect()) doze();
}

std::optional<Mailbox::Message> Mailbox::take(const Filter& wanted) {
  collect();
  const auto found = std::ranges::find_if(arrived_, wanted);
  if (found == arrived_.end()) return {};
  Message message = std::move(*found);
  arrived_.erase(found);
  return message;
}

Mailbox::Message Mailbox::await(const Filter& wanted, const std::function<void()>& meanwhile) {
  // Within a solve the answer comes sooner than a sleeper would wake.
  const double impatient_until = MPI_Wtime() + 5e-4;
  while (true) {
    if (std::optional<Message> message = take(wanted)) return std::move(*message);
    meanwhile();
    MPI_Wtime() < impatient_until ? std::this_thread::yield() : doze();
  }
}

}  // namespace wigner
