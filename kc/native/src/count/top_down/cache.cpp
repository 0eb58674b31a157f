#include "count/top_down/cache.hpp"

#include <algorithm>
#include <cstring>

namespace kc {
namespace {

struct Lengths {
  uint32_t key;
  uint32_t value;
};

}  // namespace

uint64_t Cache::hash_of(std::string_view key) {
  uint64_t hash = key.size();
  for (size_t at = 0; at < key.size(); at += sizeof(Word)) {
    Word word = 0;
    std::memcpy(&word, &key[at], std::min(sizeof word, key.size() - at));
    hash = scramble(hash + word);
  }
  return hash;
}

bool Cache::find(std::string_view key, uint64_t hash, std::string& value) {
  Shard& shard = shard_of(hash);
  std::lock_guard lock(shard.mutex);
  if (shard.young.find(key, hash, value)) return true;
  if (!shard.old.find(key, hash, value)) return false;
  insert(shard, key, hash, value);
  return true;
}

void Cache::insert(std::string_view key, uint64_t hash, std::string_view value) {
  Shard& shard = shard_of(hash);
  std::lock_guard lock(shard.mutex);
  insert(shard, key, hash, value);
}

void Cache::insert(Shard& shard, std::string_view key, uint64_t hash, std::string_view value) const {
  if (shard.young.bytes() > max_generation_bytes_) shard.old = std::exchange(shard.young, {});
  shard.young.insert(key, hash, value);
}

bool Cache::Generation::find(std::string_view key, uint64_t hash, std::string& value) const {
  if (slots_.empty()) return false;
  for (size_t at = hash;; ++at) {
    const Slot& slot = slots_[at & (slots_.size() - 1)];
    if (!slot.entry) return false;
    if (slot.hash != hash) continue;
    Lengths lengths;
    std::memcpy(&lengths, slot.entry, sizeof lengths);
    const char* stored_key = slot.entry + sizeof lengths;
    if (key != std::string_view(stored_key, lengths.key)) continue;
    value.assign(stored_key + lengths.key, lengths.value);
    return true;
  }
}

// Two threads may insert the same key. They give it the same value, so either entry will do.
void Cache::Generation::insert(std::string_view key, uint64_t hash, std::string_view value) {
  constexpr size_t kFirstSlots = 16;
  if (2 * entries_ >= slots_.size()) {
    const std::vector<Slot> filled = std::move(slots_);
    slots_.assign(std::max(kFirstSlots, 2 * filled.size()), {});
    for (const Slot& slot : filled)
      if (slot.entry) place(slot);
  }
  const Lengths lengths{uint32_t(key.size()), uint32_t(value.size())};
  char* entry = allocate(sizeof lengths + key.size() + value.size());
  std::memcpy(entry, &lengths, sizeof lengths);
  std::memcpy(entry + sizeof lengths, key.data(), key.size());
  std::memcpy(entry + sizeof lengths + key.size(), value.data(), value.size());
  place({hash, entry});
  ++entries_;
}

void Cache::Generation::place(Slot slot) {
  assert(entries_ < slots_.size());
  size_t at = slot.hash;
  while (slots_[at & (slots_.size() - 1)].entry) ++at;
  slots_[at & (slots_.size() - 1)] = slot;
}

char* Cache::Generation::allocate(size_t bytes) {
  constexpr size_t kMinBlock = 1024;
  if (bytes > free_bytes_) {
    free_bytes_ = std::max({bytes, kMinBlock, stored_bytes_ / 4});  // so a small count takes little memory
    free_ = blocks_.emplace_back(new char[free_bytes_]).get();
    stored_bytes_ += free_bytes_;
  }
  char* start = free_;
  free_ += bytes;
  free_bytes_ -= bytes;
  return start;
}

}  // namespace kc
