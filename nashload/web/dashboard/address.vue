<template>
  <span hidden></span>
</template>

<script>
module.exports = {
  watch: {
    query(text) { history.replaceState(history.state, "", location.pathname + (text ? "?" + text : "")); },
  },
};
</script>
