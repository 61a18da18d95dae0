#include "cluster/message.hpp"

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/library_version_type.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>
#include <sstream>

namespace trapfree::cluster {

template <class Archive>
void serialize(Archive& archive, Tally& tally, unsigned /*version*/) {
  archive& tally.counts& tally.sums& tally.rows;
}

template <class Archive>
void serialize(Archive& archive, Piece& piece, unsigned /*version*/) {
  archive& piece.task& piece.place& piece.generation;
}

template <class Archive>
void serialize(Archive& archive, Message& message, unsigned /*version*/) {
  archive& message.kind& message.job& message.number& message.batch.first& message.batch.count;
  archive& message.result.first& message.result.seconds& message.result.tallies& message.text& message.platform;
  archive& message.batch.pieces& message.batch.timed& message.result.rests& message.result.times;
}

namespace {
constexpr unsigned archive_flags = boost::archive::no_header | boost::archive::no_codecvt;
}  // namespace

std::string encode(const Message& message) {
  std::stringbuf buffer;
  boost::archive::binary_oarchive(buffer, archive_flags) << message;
  return std::move(buffer).str();
}

Message decode(const std::string& bytes) {
  std::stringbuf buffer(bytes);
  Message message;
  boost::archive::binary_iarchive(buffer, archive_flags) >> message;
  return message;
}

}  // namespace trapfree::cluster
